"""Bending edges round the nodes in their way, and finding each label a clear spot."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from causalvar.core.types import Array
from causalvar.present.chart import Edge, Node
from causalvar.present.geometry import LABEL_POINTS, curve, inside, text_size

_BENDS = np.array([0.0, *(sign * size / 25 for size in range(1, 16) for sign in (-1, 1))])
_LABEL_SHARES = np.linspace(0.08, 0.92, 43)
# Curves are examined at points this many inches apart.
_STRIDE = 0.05
_CLEARANCE = 0.06
_HEAD = 0.13
_PLATE = np.array([0.06, 0.04])


def _boxes(nodes: Sequence[Node]) -> tuple[Array, Array]:
    centres = np.array([(node.x, node.y) for node in nodes])
    return centres, np.array([(node.width, node.height) for node in nodes])


def _traced(centres: Array, edge: Edge, bend: Array | float) -> Array:
    start, end = centres[edge.start], centres[edge.end]
    count = 3 + int(np.linalg.norm(end - start) / _STRIDE)
    return curve(start, end, bend, np.linspace(0, 1, count))


def routed(nodes: Sequence[Node], edges: Sequence[Edge]) -> tuple[list[Edge], int]:
    """Each edge with the slightest bend that clears the other nodes, and how many still meet one.

    Of two equal bends, the one that leads away from the middle of the picture wins.
    """
    centres, sizes = _boxes(nodes)
    middle, bent, blocked = centres.mean(axis=0), [], 0
    for edge in edges:
        others = np.delete(np.arange(len(nodes)), [edge.start, edge.end])
        others = others[sizes[others, 0] > 0]
        for bends in (_BENDS[:1], _BENDS):
            points = _traced(centres, edge, bends)
            met, grazed = (
                inside(points, centres[others], sizes[others], margin).any(axis=1).sum(axis=1)
                for margin in (0.02, _CLEARANCE)
            )
            if not grazed[0]:
                break
        outward = np.linalg.norm(points[:, points.shape[1] // 2] - middle, axis=1)
        best = np.lexsort((-outward.round(6), np.abs(bends), grazed, met))[0]
        bent.append(dataclasses.replace(edge, bend=float(bends[best])))
        blocked += bool(met[best])
    return bent, blocked


def labelled(nodes: Sequence[Node], edges: Sequence[Edge]) -> tuple[list[Edge], int]:
    """Each label moved along its edge to where it hides least, and how many still collide."""
    named = [place for place, edge in enumerate(edges) if edge.label]
    if not named:
        return list(edges), 0
    centres, sizes = _boxes(nodes)
    traces = [_traced(centres, edge, edge.bend) for edge in edges]
    plates = np.array([text_size(edges[place].label, LABEL_POINTS) + _PLATE for place in named])
    spots = np.array(
        [
            curve(centres[edge.start], centres[edge.end], edge.bend, _LABEL_SHARES)
            for edge in (edges[place] for place in named)
        ]
    )
    on_node, untidy = np.zeros((2, len(named), len(_LABEL_SHARES)))
    for row, (place, plate) in enumerate(zip(named, plates, strict=True)):
        on_node[row] = inside(spots[row], centres, sizes + plate).any(axis=1)
        hidden = [inside(trace, spots[row], plate).any(axis=0) for trace in traces]
        untidy[row] = np.delete(hidden, place, axis=0).sum(axis=0)
        untidy[row] += 2 * inside(spots[row], centres, sizes + plate, _HEAD).any(axis=1)
    untidy += np.abs(_LABEL_SHARES - 0.48)
    chosen, rows = (100 * on_node + untidy).argmin(axis=1), np.arange(len(named))

    def collisions(row: int) -> Array:
        met = inside(spots[row], spots[rows, chosen], plates + plates[row])
        return on_node[row] + np.delete(met, row, axis=1).sum(axis=1)

    for row in rows.tolist() * 4:
        chosen[row] = (100 * collisions(row) + untidy[row]).argmin()
    moved = list(edges)
    for place, spot in zip(named, chosen, strict=True):
        moved[place] = dataclasses.replace(edges[place], label_at=float(_LABEL_SHARES[spot]))
    return moved, sum(bool(collisions(row)[chosen[row]]) for row in rows.tolist())
