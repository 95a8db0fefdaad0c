"""The figures behind the review of one design."""
