"""The charts of stored experiments."""
