"""Keeps compiled kernels between starts."""
