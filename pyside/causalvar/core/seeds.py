"""Random numbers that depend on the seed and the draw's number, never on who computes them."""

import secrets
import zlib
from typing import Any

import numpy as np

from causalvar.core.arguments import whole
from causalvar.core.types import Array

# R holds integers in 32 bits.
LARGEST_SEED = 2**31 - 1


def stream_of(use: str) -> int:
    """A stream for one use of randomness, apart from every other and from the bootstrap's."""
    return 2**32 + zlib.crc32(use.encode())


def resolve_seed(seed: Any) -> int:
    """The seed given, or a fresh one for the result to record."""
    return secrets.randbelow(LARGEST_SEED) if seed is None else whole(seed, "seed", 0, LARGEST_SEED)


def uniforms(seed: int, stream: int, first: int, count: int, width: int) -> Array:
    """Rows ``first`` to ``first + count`` of an endless table of uniforms, ``width`` wide."""
    bits = np.random.PCG64([seed, stream])
    bits.advance(first * width)
    return np.random.Generator(bits).random((count, width))


def generator(seed: int, draw: int = 0, stream: int | None = None) -> np.random.Generator:
    """A generator for one draw alone."""
    key = (draw,) if stream is None else (draw, stream)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
