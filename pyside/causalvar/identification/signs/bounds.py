"""The exact range of a linear form over the unit vectors of a cone, and intervals around sets."""

import heapq
import math

import numpy as np
from scipy import linalg, optimize, spatial

from causalvar.core.errors import ModelError
from causalvar.core.types import Array

_TINY = 1e-9
_MOST_EDGES = 200_000


def identified_set(forms: Array, signs: Array, zeros: Array) -> Array | None:
    """``[2, form]``: the least and most of ``forms @ q``, or None if there is no such q.

    q has length 1, ``signs @ q >= 0`` and ``zeros @ q = 0``. A positive maximum is the length of
    the form's projection on the cone. Any other lies on one of the cone's edges.
    """
    from causalvar.kernels.cones import projected_lengths

    lengths, signs = np.linalg.norm(forms, axis=1), _unit_rows(signs)
    if len(zeros):
        basis = linalg.null_space(_unit_rows(zeros))
        forms, signs = forms @ basis, signs @ basis
    if len(signs) and not _has_room(signs):
        return None
    both, tiny = np.ascontiguousarray(np.concatenate([-forms, forms])), _TINY * np.tile(lengths, 2)
    most = projected_lengths(both, np.ascontiguousarray(_unit_rows(signs)))
    if (inner := (most <= tiny) & (np.linalg.norm(both, axis=1) > tiny)).any():
        most[inner] = _most_on_edges(both[inner], signs)
    most[np.abs(most) <= tiny] = 0.0
    return most.reshape(2, -1) * [[-1], [1]] + 0.0


def _unit_rows(rows: Array) -> Array:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _has_room(signs: Array) -> bool:
    """Whether some q makes every row positive: that is, unless zero is a mean of the rows."""
    means = np.vstack([signs.T, np.ones(len(signs))])
    return bool(optimize.nnls(means, np.eye(len(means))[-1], maxiter=30 * len(signs))[1] > _TINY)


def _most_on_edges(forms: Array, signs: Array) -> Array:
    """The maxima of forms that are nowhere positive on the cone."""
    count, size = signs.shape
    if np.linalg.matrix_rank(signs) < size:
        # The cone holds a whole line, along which such a form is zero.
        return np.zeros(len(forms))
    if size == 1:
        return forms[:, 0] * np.sign(signs[0, 0])
    # The upper bound theorem.
    if 2 * math.comb(count - size // 2, (size - 1) // 2) > _MOST_EDGES:
        raise ModelError(
            f"interval='robust' is exact, and {count} signs in {size} dimensions make a set with "
            "too many edges for that. Hold the signs for fewer horizons, or use fewer variables."
        )
    # The edges are normal to the faces, through the origin, of the rows' hull. That is found
    # where the rows are white, since those of neighbouring horizons are nearly alike.
    white, triangle = np.linalg.qr(signs)
    points = np.vstack([np.zeros(size), _unit_rows(white)])
    hull = spatial.ConvexHull(points, qhull_options="Qt Qx Q12")
    normals = -hull.equations[np.abs(hull.equations[:, -1]) < _TINY, :-1]
    return (forms @ _unit_rows(linalg.solve_triangular(triangle, normals.T).T).T).max(axis=1)


def shortest_cover(least: Array, most: Array, weights: Array, level: float) -> tuple[Array, Array]:
    """For each cell of ``[draw, ...]``, the shortest interval that holds ``level`` of the sets."""
    lows, highs = (ends.reshape(len(ends), -1).T for ends in (least, most))
    needed = level * weights.sum() * (1 - 1e-12)
    ends = np.array([_cover(*cell, weights, needed) for cell in zip(lows, highs, strict=True)])
    return ends[:, 0].reshape(least.shape[1:]), ends[:, 1].reshape(least.shape[1:])


def _cover(lows: Array, highs: Array, weights: Array, needed: float) -> tuple[float, float]:
    """Move the lower end down, set by set, and drop the highest sets that can then be spared."""
    order = np.argsort(-lows)
    held: list[tuple[float, float]] = []
    mass, best = 0.0, (-math.inf, math.inf)
    for low, high, weight in zip(*(a[order].tolist() for a in (lows, highs, weights)), strict=True):
        heapq.heappush(held, (-high, weight))
        mass += weight
        while mass - held[0][1] >= needed:
            mass -= heapq.heappop(held)[1]
        if mass >= needed and -held[0][0] - low < best[1] - best[0]:
            best = (low, -held[0][0])
    return best
