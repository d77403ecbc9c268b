"""Johansen's reduced-rank regression for many draws, from their cross-products."""

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.elimination import eliminate, substitute
from causalvar.kernels.simd import LANES, padded
from causalvar.kernels.small_systems import invert, multiply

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
    combined, short_run_coef = np.zeros((count, size, size)), np.zeros((count, short, rest))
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
                short_run_coef[draw, i, j] = -solution[np.uintp(i * row + j)]
        for i in range(rest):
            at = (short + i) * wide + short
            unit = 1.0 / np.sqrt(work[at + i])
            for j in range(i, rest):
                factor[draw, i, j] = unit * work[np.uintp(at + j)]
    return combined, short_run_coef, factor, inexact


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
def free_relations(factor: Array, k: int, rank: int) -> tuple[Array, Array]:
    """``alpha`` and ``beta`` without restrictions, with the identity as beta's top block."""
    count, rows = len(factor), factor.shape[1] - k
    squares, vectors = np.empty((rows, rows, count)), np.zeros((rows, rows, count))
    effects = np.empty((rows, k))
    for draw in range(count):
        own = factor[draw]
        for i in range(rows):
            for j in range(k):
                rest = own[i, rows + j]
                for c in range(j):
                    rest -= effects[i, c] * own[rows + c, rows + j]
                effects[i, j] = rest / own[rows + j, rows + j]
            for other in range(i + 1):
                total = 0.0
                for j in range(k):
                    total += effects[i, j] * effects[other, j]
                squares[i, other, draw] = squares[other, i, draw] = total
            vectors[i, i, draw] = 1.0
    _rotate_to_axes(squares, vectors)
    alpha, beta = np.zeros((count, k, rank)), np.empty((count, rows, rank))
    root, swaps, top = np.empty((rows, rows)), np.empty(rows, np.intp), np.empty((rank, rank))
    directions, plain = np.empty((rows, rank)), np.empty((rows, rank))
    for draw in range(count):
        own = factor[draw]
        for j in range(rank):
            best = 0
            for i in range(rows):
                if squares[i, i, draw] > squares[best, best, draw]:
                    best = i
            squares[best, best, draw] = -np.inf
            for i in range(rows):
                directions[i, j] = vectors[best, i, draw]
        for i in range(rows):
            for j in range(rows):
                root[i, j] = own[i, j]
        invert(root, swaps)
        multiply(root, directions, plain)
        for j in range(rank):
            for i in range(k):
                along = 0.0
                for c in range(rows):
                    along += own[c, rows + i] * directions[c, j]
                for c in range(rank):
                    alpha[draw, i, c] += along * plain[c, j]
            # Rows in comparable units, so that the inversion picks its pivots well.
            for c in range(rank):
                top[j, c] = plain[j, c] * own[rows + j, rows + j]
        invert(top, swaps)
        multiply(plain, top, beta[draw])
        for i in range(rows):
            for j in range(rank):
                unit = own[rows + j, rows + j]
                beta[draw, i, j] = 1.0 * (i == j) if i < rank else beta[draw, i, j] * unit
    return alpha, beta


@kernel
def given_relations(
    factor: Array, short_run_coef: Array, alpha: Array, beta: Array, shifted_beta: Array
) -> tuple[Array, Array]:
    """The coefficients of the relations and of the short run, and the errors' cross-product."""
    (count, rows, rank), short, k = beta.shape, short_run_coef.shape[1], alpha.shape[1]
    reduced, cross = np.empty((count, rank + short, k)), np.empty((count, k, k))
    effects, errors = np.empty((rows, k)), np.empty((rows + k, k))
    for draw in range(count):
        for j in range(rank):
            for i in range(k):
                reduced[draw, j, i] = alpha[draw, i, j]
        multiply(shifted_beta[draw], reduced[draw, :rank], effects)
        _less(short_run_coef[draw], effects, reduced[draw, rank:])
        multiply(beta[draw], reduced[draw, :rank], effects)
        _less(factor[draw], effects, errors)
        for i in range(k):
            for j in range(i + 1):
                total = 0.0
                for c in range(rows + k):
                    total += errors[c, i] * errors[c, j]
                cross[draw, i, j] = cross[draw, j, i] = total
    return reduced, cross


@kernel
def _less(table: Array, effects: Array, out: Array) -> None:
    """A table's last columns, less its first ones times ``effects``."""
    rows, k = effects.shape
    for i in range(len(table)):
        for j in range(k):
            total = table[i, rows + j]
            for c in range(rows):
                total -= table[i, c] * effects[c, j]
            out[i, j] = total


@kernel
def _rotate_to_axes(matrices: Array, vectors: Array) -> None:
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
