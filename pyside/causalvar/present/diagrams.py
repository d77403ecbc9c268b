"""From a graph's names and edges to a diagram in which nothing hides anything else."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from causalvar.core.types import Array
from causalvar.present.chart import INK, MUTED, Edge, Node, colour
from causalvar.present.geometry import LABEL_POINTS, NODE_POINTS, box_size, folded, text_size
from causalvar.present.layout import layouts, ring
from causalvar.present.routing import labelled, routed

# More numbers than this cannot be told apart, so width and colour stand in for them.
MOST_LABELS = 36
# How far a picture may be spread out to make room, before the next layout is tried.
_SPREADS = (1.0, 1.15, 1.3)
_LAST_SPREADS = (1.5, 1.75, 2.0, 2.5)
_DOT = 0.11
_WIDEST_BOXED_GRID = 7.5

_LOOKS = {
    "directed": ("directed by the data", INK, "solid"),
    "tiers": ("directed by the tiers", colour(0), "solid"),
    "weak": ("weak evidence", INK, "dashed"),
    "tie": ("the data cannot direct it", colour(1), "dotted"),
}
STRENGTH_CAPTION = "Wider lines are stronger links, in standard deviations; grey ones are negative."


def coefficient_text(value: float) -> str:
    """Two significant digits, or all before the point, with a true minus sign."""
    text = f"{value:.0f}" if 9.95 <= abs(value) < 1e5 else f"{value:#.2g}"
    return text.replace("-", "\N{MINUS SIGN}")


def arrow(start: int, end: int, label: str, look: str | None) -> Edge:
    """An arrow in one of the looks that say what directs it, or a plain one."""
    _, shade, style = _LOOKS[look or "directed"]
    return Edge(start=int(start), end=int(end), label=label, colour=shade, style=style, width=1.2)


def arrow_legend(looks: Sequence[str | None]) -> list[Edge]:
    """One entry for each look in use."""
    return [arrow(0, 0, text, look) for look, (text, _, _) in _LOOKS.items() if look in looks]


def by_strength(edges: Sequence[Edge], strengths: Sequence[float]) -> list[Edge]:
    """The edges without their labels, each as wide as it is strong."""
    return [
        dataclasses.replace(
            edge,
            label="",
            width=0.35 + 2.4 * min(abs(float(strength)), 1.0),
            colour=MUTED if strength < 0 else edge.colour,
        )
        for edge, strength in zip(edges, strengths, strict=True)
    ]


def arranged(
    names: Sequence[str], edges: Sequence[Edge], grid: Array | None = None
) -> tuple[list[Node], list[Edge]]:
    """Nodes and edges in their places. ``grid`` gives each node's variable and lag, if any."""
    return _in_layers(names, edges) if grid is None else _in_columns(names, grid[0], grid[1], edges)


def on_a_ring(names: Sequence[str], edges: Sequence[Edge]) -> tuple[list[Node], list[Edge]]:
    """Nodes clockwise from the top, for a graph that may have cycles."""
    labels = [folded(name) for name in names]
    box = box_size(labels)
    places = ring(list(range(len(names))), box, sum(bool(edge.label) for edge in edges))
    spreads = (*_SPREADS, *_LAST_SPREADS)
    return _first_clear((_boxed(labels, places * spread, box) for spread in spreads), edges)


def _in_layers(names: Sequence[str], edges: Sequence[Edge]) -> tuple[list[Node], list[Edge]]:
    """A graph whose edges, taken from start to end, make no cycle."""
    labels = [folded(name) for name in names]
    box, arrows = box_size(labels), np.zeros((len(names), len(names)), dtype=bool)
    for edge in edges:
        arrows[edge.start, edge.end] = True

    def trials() -> Iterator[list[Node]]:
        for places in layouts(arrows, box, _label_size(edges)):
            yield from (_boxed(labels, places * spread, box) for spread in _SPREADS)
        yield from (_boxed(labels, places * spread, box) for spread in _LAST_SPREADS)

    return _first_clear(trials(), edges)


def _in_columns(
    names: Sequence[str], variables: Array, lags: Array, edges: Sequence[Edge]
) -> tuple[list[Node], list[Edge]]:
    """A row for each variable and a column for each lag. Node i is ``variables[i]`` at ``lags[i]``.

    If boxes would leave the edges no way through, past values are dots.
    """
    labels = [folded(name) for name in names]
    box, label, deepest = box_size(labels), _label_size(edges), int(lags.max())
    linked = {end for edge in edges for end in (edge.start, edge.end)}
    shades = [INK if node in linked or not lag else MUTED for node, lag in enumerate(lags)]

    def grid(spread: float, *, dots: bool) -> list[Node]:
        past = np.full(2, _DOT) if dots else box
        step = (past[0] + 0.6 + label[0] * (1 if dots else 2)) * spread
        lead = ((box[0] - past[0]) / 2 + 0.3 + 0.08 * len(names) + label[0]) * spread
        x = -np.arange(deepest + 1) * step - lead * (np.arange(deepest + 1) > 0)
        y = -np.arange(len(names)) * (box[1] + 0.3 + 2 * label[1]) * spread
        nodes = [
            _node("" if dots and lag else labels[row], x[lag], y[row], past if lag else box, shade)
            for row, lag, shade in zip(variables, lags, shades, strict=True)
        ]
        for lag in range(deepest + 1):
            heading = f"t \N{MINUS SIGN} {lag}" if lag else "t"
            nodes.append(Node(x=float(x[lag]), y=float(box[1] / 2 + 0.42), label=heading))
        if dots and deepest:
            for text, height in zip(labels, y, strict=True):
                left = x[-1] - 0.2 - text_size(text, NODE_POINTS)[0] / 2
                nodes.append(Node(x=float(left), y=float(height), label=text))
        return nodes

    roomy = (deepest + 1) * (box[0] + 0.55 + label[0]) < _WIDEST_BOXED_GRID and deepest < 3
    kinds = [(1.0, False)] if roomy else []
    kinds += [(spread, True) for spread in (*_SPREADS, *_LAST_SPREADS[:2])]
    return _first_clear((grid(spread, dots=dots) for spread, dots in kinds), edges)


def _label_size(edges: Sequence[Edge]) -> Array:
    sizes = [text_size(edge.label, LABEL_POINTS) for edge in edges if edge.label]
    return np.max([*sizes, [0.0, 0.0]], axis=0)


def _node(label: str, x: float, y: float, size: Array, shade: str = INK) -> Node:
    width, height = map(float, size)
    return Node(x=float(x), y=float(y), label=label, colour=shade, width=width, height=height)


def _boxed(labels: Sequence[str], places: Array, box: Array) -> list[Node]:
    return [_node(label, x, y, box) for label, (x, y) in zip(labels, places, strict=True)]


def _first_clear(
    trials: Iterator[list[Node]], edges: Sequence[Edge]
) -> tuple[list[Node], list[Edge]]:
    """The first trial without a collision, or else the one with the fewest."""
    flawed = []
    for nodes in trials:
        bent, blocked = routed(nodes, edges)
        placed, collided = labelled(nodes, bent)
        faults = blocked + collided + _touching(nodes)
        if not faults:
            return nodes, placed
        flawed.append((faults, nodes, placed))
    return min(flawed, key=lambda trial: trial[0])[1:]


def _touching(nodes: Sequence[Node]) -> int:
    """The pairs of boxes with no room for an arrow between them."""
    boxes = np.array([(n.x, n.y, n.width, n.height) for n in nodes if n.width])
    gaps = np.abs(boxes[:, None, :2] - boxes[:, :2]) - (boxes[:, None, 2:] + boxes[:, 2:]) / 2
    return int(np.triu((gaps < 0.25).all(axis=-1), 1).sum())
