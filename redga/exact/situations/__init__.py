"""Proofs for a goal that is a weighted sum over situations: a load curve, or a life."""
