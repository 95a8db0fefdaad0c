"""The fillings of one subsystem that a proof considers."""
