"""Johansen's reduced-rank regression for many draws, from their cross-products."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.elimination import eliminate, substitute
from causalvar.kernels.simd import LANES, padded

_MOST_SWEEPS = 30


@kernel
def concentrate(moments: Array, matrix: Array, kept: Array) -> tuple[Array, Array, Array, Array]:
    """Recombine each draw's columns by a sparse ``matrix``, and take out the first ones ``kept``.

    Returns the new cross-products, the coefficients ``[n, first, later]``, the triangular factor
    of what is left of the later columns, and which draws are badly conditioned.
    """
    count, size, _ = moments.shape
    short, wide = kept.shape[1], padded(size)
    rest, row = size - short, padded(size - short)
    combined, cleared = np.zeros((count, size, size)), np.zeros((count, short, rest))
    factor, inexact = np.zeros((count, rest, rest)), np.zeros(count, np.bool_)
    work, scaled = np.zeros(size * wide + LANES), np.zeros(size * wide + LANES)
    solution, half = np.zeros(short * row), np.empty((size, size))
    old, new = np.nonzero(matrix)
    for draw in range(count):
        whole = combined[draw]
        half[:] = 0.0
        for cell in range(len(old)):
            a, b = np.uintp(old[cell]), np.uintp(new[cell])
            for j in range(size):
                half[b, j] += matrix[a, b] * moments[draw, a, j]
        for i in range(size):
            for j in range(size):
                work[np.uintp(j * wide + i)] = half[i, j]
        for cell in range(len(old)):
            weight, b, at = matrix[old[cell], new[cell]], np.uintp(new[cell]), old[cell] * wide
            for j in range(size):
                whole[b, j] += weight * work[np.uintp(at + j)]
        for i in range(size):
            for j in range(size):
                work[np.uintp(i * wide + j)] = whole[i, j]
        for i in range(short):
            if not kept[draw, i]:
                for j in range(size):
                    work[i * wide + j] = work[j * wide + i] = 1.0 * (i == j)
        inexact[draw] = not eliminate(work, wide, size, scaled)
        if inexact[draw]:
            continue
        substitute(scaled, wide, short, rest, solution)
        for i in range(short):
            for j in range(rest):
                cleared[draw, i, j] = -solution[np.uintp(i * row + j)]
        for i in range(rest):
            at = (short + i) * wide + short
            unit = 1.0 / np.sqrt(work[at + i])
            for j in range(i, rest):
                factor[draw, i, j] = unit * work[np.uintp(at + j)]
    return combined, cleared, factor, inexact


@kernel
def with_relations(moments: Array, short: int, beta: Array) -> Array:
    """The moments of [relations, short run, differences], from [short run, levels, differences]."""
    count, rows, rank = beta.shape
    old = moments.shape[1]
    size = old - rows + rank
    new, across = np.zeros((count, size, size)), np.empty(old)
    for draw in range(count):
        source, target = moments[draw], new[draw]
        for i in range(size):
            if i < rank:
                across[:] = 0.0
                for level in range(rows):
                    weight = beta[draw, level, i]
                    for j in range(old):
                        across[j] += weight * source[np.uintp(short + level), j]
                for level in range(rows):
                    for j in range(rank):
                        target[i, j] += across[short + level] * beta[draw, level, j]
            line = across if i < rank else source[i - rank + rows * (i >= rank + short)]
            for j in range(short):
                target[i, np.uintp(rank + j)] = line[j]
            for j in range(short + rows, old):
                target[i, np.uintp(j - rows + rank)] = line[np.uintp(j)]
            for j in range(rank * (i >= rank)):
                target[i, j] = target[j, i]
    return new


@kernel
def rotate_to_axes(matrices: Array, vectors: Array) -> None:
    """Make symmetric ``[K, K, n]`` diagonal by Jacobi's rotations; ``vectors``' rows turn too.

    The draw is the last axis, so that the loops vectorise. A draw that is done turns by exactly 0.
    """
    k, _, count = matrices.shape
    cosines, sines = np.empty(count), np.empty(count)
    for _ in range(_MOST_SWEEPS):
        turned = 0
        for p in range(k):
            for q in range(p):
                first, second, off = matrices[p, p], matrices[q, q], matrices[p, q]
                for d in range(count):
                    gap, twice = second[d] - first[d], 2 * off[d]
                    turns = abs(twice) > 1e-16 * (first[d] + second[d])
                    root = np.copysign(np.sqrt(gap * gap + twice * twice), gap)
                    tangent = twice / (gap + root) if turns else 0.0
                    cosines[d] = 1 / np.sqrt(1 + tangent * tangent)
                    sines[d] = tangent * cosines[d]
                    turned += turns
                for j in range(k):
                    _turn(matrices[p, j], matrices[q, j], cosines, sines)
                    _turn(vectors[p, j], vectors[q, j], cosines, sines)
                for j in range(k):
                    _turn(matrices[j, p], matrices[j, q], cosines, sines)
                for d in range(count):
                    off[d] = matrices[q, p, d] = 0.0
        if not turned:
            return


@kernel
def _turn(first: Array, second: Array, cosines: Array, sines: Array) -> None:
    for d in range(len(first)):
        a, b = first[d], second[d]
        first[d], second[d] = cosines[d] * a - sines[d] * b, sines[d] * a + cosines[d] * b
