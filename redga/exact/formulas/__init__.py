"""What can be told of the formulas without a design."""
