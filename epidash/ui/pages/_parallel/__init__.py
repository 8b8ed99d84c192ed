"""What the pages `timing`, `isolation` and `stages` share."""
