"""A problem as it was read."""
