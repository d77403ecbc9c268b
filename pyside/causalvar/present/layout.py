"""Where the nodes of a graph stand: in layers that follow its arrows, or on a ring."""

from collections.abc import Iterator

import numpy as np

from causalvar.core.types import Array
from causalvar.identification.recursive import causal_order

_PAGE = np.array([8.0, 6.5])
# Past this many links for each node, or in all, layers are a tangle and a ring is clearer.
_DENSE, _MOST_LAYERED_LINKS = 1.8, 45
_STARTS, _SWEEPS = 6, 6
_CLEARANCE = 0.1


def layouts(arrows: Array, box: Array, label: Array) -> Iterator[Array]:
    """Places ``[node, 2]`` for a graph without cycles, the handsomest first.

    ``box`` is the size of a node and ``label`` that of an edge's text. The last is a ring,
    on which links clear the other nodes once it is spread wide enough.
    """
    k, links = len(arrows), int(arrows.sum())
    complete = k > 3 and links == k * (k - 1) // 2
    if links <= min(_DENSE * k, _MOST_LAYERED_LINKS) and not complete:
        layer = _layers(arrows)
        counts = np.array([layer.max() + 1, np.bincount(layer).max()])
        across = box + np.array([0.65 + max(label[0], 0.1), 0.3 + label[1]])
        down = box + np.array([max(0.35, label[0], 1.15 - box[0]), 0.42 + label[1]])
        extents = box + np.array([(counts - 1) * across, (counts[::-1] - 1) * down])
        overflow = (extents / _PAGE).max(axis=1)
        for axis in np.argsort(np.maximum(overflow, 1), kind="stable"):
            yield _layered(arrows, layer, box, (across, down)[axis], axis)
    yield ring(causal_order(arrows), box, links * bool(label[0]))


def _layers(arrows: Array) -> Array:
    """Each effect one layer past its last cause, and each cause as near its effects as can be."""
    order, layer = causal_order(arrows), np.zeros(len(arrows), int)
    for node in order:
        layer[node] = layer[arrows[:, node]].max(initial=-1) + 1
    for node in reversed(order):
        if arrows[node].sum() > arrows[:, node].sum():
            layer[node] = layer[arrows[node]].min() - 1
    alone = ~(arrows | arrows.T).any(axis=0)
    filled = np.bincount(layer[~alone], minlength=int(np.ceil(np.sqrt(alone.sum()))))
    for node in np.flatnonzero(alone).tolist():
        layer[node] = filled.argmin()
        filled[layer[node]] += 1
    return layer


def _layered(arrows: Array, layer: Array, box: Array, step: Array, axis: int) -> Array:
    """Move one node at a time within its layer, for as long as that untangles the picture."""
    k, (starts, ends) = len(arrows), np.nonzero(arrows)
    neighbours = (layer[:, None] == layer) & ~np.eye(k, dtype=bool)
    reach = np.bincount(layer).max() + 2
    grid = np.arange(-reach, reach + 1) / 2

    def places(slots: Array) -> Array:
        pair = np.broadcast_arrays(layer, slots)
        return np.stack(pair[::-1] if axis else pair, axis=-1) * step * [1, -1]

    def cost(slots: Array) -> Array:
        crowded = (neighbours & (np.abs(slots[:, :, None] - slots[:, None]) < 1)).sum(axis=(1, 2))
        slant = np.square(slots[:, starts] - slots[:, ends]) / (layer[ends] - layer[starts])
        spread = np.ptp(slots, axis=1) + 0.01 * np.square(slots).sum(axis=1)
        return (
            1e3 * crowded + _tangle(places(slots), starts, ends, box) + 0.3 * slant.sum(1) + spread
        )

    found = []
    for start in range(_STARTS):
        rank = np.random.default_rng(start).permutation(k) if start else np.arange(k)
        slots = (neighbours & (rank < rank[:, None])).sum(axis=1) - neighbours.sum(axis=1) / 2
        best = cost(slots[None])[0]
        for _ in range(_SWEEPS):
            before = best
            for node in range(k):
                trials = np.where(neighbours[node] & (slots == grid[:, None]), slots[node], slots)
                trials[:, node] = grid
                costs = cost(trials)
                if costs.min() < best - 1e-9:
                    best, slots = costs.min(), trials[costs.argmin()]
            if best == before:
                break
        found.append((round(best, 6), start, slots))
    return places(min(found)[2])


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _tangle(places: Array, starts: Array, ends: Array, box: Array) -> Array:
    """For each trial, a price on straight links that cross or that run through a node."""
    first, way = places[:, starts, None], (places[:, ends] - places[:, starts])[:, :, None]
    offset, half = places[:, None] - first - way / 2, box / 2 + _CLEARANCE
    side = _cross(way, offset)
    near = (np.abs(offset) < half + np.abs(way) / 2).all(axis=-1)
    through = near & (np.abs(side) < np.abs(way) @ half[::-1])
    parted = side[:, :, starts] * side[:, :, ends] < -1e-9
    crossings = (parted & np.swapaxes(parted, 1, 2)).sum(axis=(1, 2)) / 2
    return 2.5 * crossings + 3.0 * (through.sum(axis=(1, 2)) - 2 * len(starts))


def ring(order: list[int], box: Array, labels: int) -> Array:
    """Clockwise from the top, with more room the more labels there are."""
    k = len(order)
    angles = 2 * np.pi * np.argsort(order) / k
    circle = np.column_stack([np.sin(angles), np.cos(angles)])
    stretch = np.array([min(1.5, max(1.0, np.sqrt(box[0] / box[1]))), 1.0])
    radius = max(1.0, 0.2 * k, 0.45 * np.sqrt(labels))
    return circle * stretch * radius
