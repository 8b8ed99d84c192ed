"""Explore how to control an epidemic."""
