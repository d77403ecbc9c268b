"""The exact range of a linear form over restricted unit vectors, and intervals around sets."""

import heapq
import itertools
import math

import numpy as np
from scipy import linalg, optimize, spatial

from causalvar.core.errors import ModelError
from causalvar.core.types import Array

_TINY = 1e-9
_MOST_EDGES, _MOST_FACES = 200_000, 2_000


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


def set_within_floors(forms: Array, rows: Array, floors: Array, zeros: Array) -> Array | None:
    """As :func:`identified_set`, where ``rows @ q >= floors``, which is no cone.

    At an extreme some rows are at their floors, and q is the best point of the smaller sphere
    that they leave. So each choice of rows gives candidates, of which those count that are allowed.
    """
    lengths, sizes = np.linalg.norm(rows, axis=1), np.linalg.norm(forms, axis=1)
    rows, floors = rows / lengths[:, None], floors / lengths
    if len(zeros):
        basis = linalg.null_space(_unit_rows(zeros))
        forms, rows = forms @ basis, rows @ basis
    count, size = rows.shape
    if sum(math.comb(count, held) for held in range(size)) > _MOST_FACES:
        raise ModelError(
            f"interval='robust' is exact, and with a bound on a response, {count} restrictions in "
            f"{size} dimensions make too many faces for that. Hold the signs for fewer horizons, "
            "or bound only ratios."
        )
    ends = np.tile([[np.inf], [-np.inf]], len(forms))
    for held in range(min(size, count + 1)):
        faces = np.array(list(itertools.combinations(range(count), held)), dtype=int)
        points = _candidates(forms, rows[faces], floors[faces])
        allowed = (points @ rows.T >= floors - _TINY).all(axis=-1)
        values = (points * forms).sum(axis=-1)
        ends[0] = np.minimum(ends[0], values.min(axis=0, where=allowed, initial=np.inf))
        ends[1] = np.maximum(ends[1], values.max(axis=0, where=allowed, initial=-np.inf))
    return np.where(np.abs(ends) <= _TINY * sizes, 0.0, ends) if np.isfinite(ends).all() else None


def _candidates(forms: Array, rows: Array, floors: Array) -> Array:
    """``[candidate, form, K]``: each form's extremes where a face's rows are at their floors."""
    left, singular, right = np.linalg.svd(rows)
    held, regular = rows.shape[1], (singular > _TINY).all(axis=1)
    along = (floors[regular, None] @ left[regular]) / singular[regular, None]
    centre, free = along @ right[regular, :held], right[regular, held:]
    room = 1 - np.square(along).sum(axis=2, keepdims=True)
    # A form that is constant on a face still needs an allowed point: any fixed direction finds one.
    slopes, stand_in = forms @ free.mT, np.cos(np.arange(1.0, rows.shape[2] + 1)) @ free.mT
    flat = np.linalg.norm(slopes, axis=2) <= _TINY * np.linalg.norm(forms, axis=1)
    slopes = np.where(flat[..., None], stand_in[:, None], slopes)
    steps = np.sqrt(np.abs(room)) * slopes / np.linalg.norm(slopes, axis=2, keepdims=True) @ free
    meets = room[:, 0, 0] >= 0
    return np.concatenate([(centre + steps)[meets], (centre - steps)[meets]])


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
