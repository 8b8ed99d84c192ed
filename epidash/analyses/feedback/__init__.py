"""The numbers behind the panels of `feedback`."""
