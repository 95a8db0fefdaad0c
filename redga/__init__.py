"""Redundancy allocation for k-out-of-n systems."""

__version__ = "0.1.0"
