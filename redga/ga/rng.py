"""SplitMix64 (Steele, Lea & Flood, 2014): fast, and the same stream on every platform and numpy version.

A generator is an array of one word.
"""

import math
from typing import TypeVar

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Words

Bits = TypeVar("Bits", np.uint64, Words)

_UNIT = 2.0**-53


def seed_rng(rng: Words, seed: int) -> None:
    rng[:] = scramble(np.array([seed % 2**64], np.uint64))


@inline
def scramble(bits: Bits) -> Bits:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def random_bits(rng: Words) -> int:
    """63 random bits, as a signed integer: numba turns mixed signed and unsigned arithmetic into floats."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(scramble(rng[0]) >> np.uint64(1)))


@inline
def scaled(bits: int, count: int) -> int:
    """The top 31 of 63 random bits as an integer in [0, count). The low 32 stay free for other uses."""
    return ((bits >> 32) * count) >> 31


@inline
def below(rng: Words, count: int) -> int:
    return scaled(random_bits(rng), count)


@inline
def uniform(rng: Words) -> float:
    return (random_bits(rng) >> 10) * _UNIT


def random_factor(rng: Words, spread: float) -> float:
    """Its logarithm is uniform between -spread and spread."""
    return math.exp(spread * (2.0 * uniform(rng) - 1.0))
