"""Proven optima and the trade-off front."""
