"""Named sets of cases that ship with the package."""
