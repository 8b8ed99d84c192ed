"""Lessons that teachers write, as files and links, and the course of the built-in ones."""
