"""Results on disk: one folder for each case. docs/results.md describes the files."""
