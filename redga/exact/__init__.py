"""Proofs: the optimum (`solver`) and the front (`front`). docs/exact.md has the methods."""
