"""The results of stored experiments."""
