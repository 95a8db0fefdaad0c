"""A GA whose children are improved by local search. It learns of a design only by scoring it."""
