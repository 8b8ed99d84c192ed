"""The options of an outbreak side by side, and what would change their order."""
