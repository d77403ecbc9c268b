"""Where the parts of a picture go, in inches.

Margins come from the text that they must hold, which is far faster than a layout engine.
"""

import functools
import math
import textwrap
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from causalvar.core.types import Array
from causalvar.present.chart import Band, Chart, Diagram, Edge, Panel
from causalvar.present.geometry import LABEL_POINTS, NODE_POINTS, curve, inside, text_size

TICK_ROOM, RIGHT_MARGIN = 0.54, 0.25
# Longer numbers would reach into the next panel.
POWER_LIMITS = (-3, 5)
CAPTION_COLOUR, NODE_COLOUR, RIM_COLOUR = "#555555", "#f6f6f6", "#dddddd"
_LETTERS_PER_INCH = 13


@functools.lru_cache(maxsize=256)
def _wrapped(text: str, inches: float) -> str:
    """A text in as few lines as fit, of about equal length."""
    most, lines = max(8, int(inches * _LETTERS_PER_INCH)), []
    for line in text.splitlines():
        count = max(1, len(textwrap.wrap(line, most)))
        widths = range(min(most, max([len(line) // count, 1, *map(len, line.split())])), most + 1)
        lines += next(w for n in widths if len(w := textwrap.wrap(line, n)) <= count)
    return "\n".join(lines)


class Frame(NamedTuple):
    """The title above a picture, and the legend and the caption below, with their heights."""

    title: str
    caption: str
    legend_columns: int
    above: float
    below: float
    caption_height: float


def frame_of(chart: Chart | Diagram, width: float, labels: list[str]) -> Frame:
    """The frame of a picture this wide, with these labels in its legend."""
    title, caption = _wrapped(chart.title, 0.8 * width), _wrapped(chart.caption, 1.1 * width)
    longest = max(map(len, labels), default=0) / _LETTERS_PER_INCH + 0.6
    columns = max(1, min(len(labels), int(width / longest)))
    above = 0.2 * len(title.splitlines()) + 0.12 * bool(title)
    caption_height = 0.15 * len(caption.splitlines()) + 0.08 * bool(caption)
    below = caption_height + 0.2 * math.ceil(len(labels) / columns) + 0.1 * bool(labels)
    return Frame(title, caption, columns, above, below, caption_height)


class Cell(NamedTuple):
    """A panel's lower left corner, its folded texts, and which of its axes show their numbers."""

    left: float
    bottom: float
    title: str
    y_label: str
    x_numbers: bool
    y_numbers: bool


class Grid(NamedTuple):
    """A chart's panels, each ``wide`` by ``tall``, ``gap`` beside and ``between`` below another."""

    cells: list[Cell]
    rows: int
    columns: int
    width: float
    height: float
    wide: float
    tall: float
    gap: float
    between: float


def grid_of(chart: Chart) -> Grid:
    """The places of a chart's panels."""
    panels, columns = chart.panels, min(chart.columns, len(chart.panels))
    rows = math.ceil(len(panels) / columns)
    wide = {1: 5.6, 2: 3.1, 3: 2.2}.get(columns, 1.55)
    tall = 2.8 if len(panels) == 1 else min(1.7, 0.72 * wide)
    titles = [_wrapped(panel.title, wide) for panel in panels]
    y_labels = [_wrapped(panel.y_label, tall) for panel in panels]
    label_room = [0.16 * len(label.splitlines()) for label in y_labels]
    inner_room = [room for place, room in enumerate(label_room) if place % columns]
    one_y, one_x = _shared_axes(panels, columns)
    left, gap = TICK_ROOM + 0.1 + max(label_room), 0.24 if one_y else TICK_ROOM + 0.06
    gap += max(inner_room, default=0)
    top = 0.14 + 0.16 * max(len(title.splitlines()) for title in titles)
    bottom = 0.3 + 0.2 * any(panel.x_label for panel in panels)
    between = (0.22 if one_x else 0.36) + max(
        (
            0.16 * len(title.splitlines()) + 0.2 * bool(above.x_label)
            for title, above in zip(titles[columns:], panels, strict=False)
        ),
        default=0,
    )
    cells = [
        Cell(
            left + place % columns * (wide + gap),
            bottom + (rows - 1 - place // columns) * (tall + between),
            *texts,
            x_numbers=not one_x or place >= len(panels) - columns,
            y_numbers=not (one_y and place % columns),
        )
        for place, texts in enumerate(zip(titles, y_labels, strict=True))
    ]
    width = left + columns * wide + (columns - 1) * gap + RIGHT_MARGIN
    height = cells[0].bottom + tall + top
    return Grid(cells, rows, columns, width, height, wide, tall, gap, between)


def _shared_axes(panels: list[Panel], columns: int) -> tuple[bool, bool]:
    """Whether one set of numbers serves each row's y axes, and one all the x axes."""
    one_y = all(
        panel.y_range is not None and panel.y_range == panels[place - place % columns].y_range
        for place, panel in enumerate(panels)
    )
    places = [
        {(x[0], x[-1]) for mark in panel.marks if len(x := getattr(mark, "x", []))}
        for panel in panels
    ]
    grid = len(panels) % columns == 0 and not any(
        p.title or p.x_label for p in panels[columns:-columns]
    )
    return one_y, grid and not panels[-1].title and all(each == places[0] for each in places)


def locator(x_inches: float | None = None) -> MaxNLocator:
    """What places the ticks of a y axis, or of an x axis of this length."""
    if x_inches is None:
        return MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3)
    return MaxNLocator(max(4, int(1.6 * x_inches)), integer=True, steps=[1, 2, 4, 5, 10])


def band_curves(band: Band) -> list[Array]:
    """A band's places and both of its edges. One of a single place is given some width."""
    x = band.x + np.array([-0.25, 0.25]) if len(band.x) == 1 else band.x
    return list(np.broadcast_arrays(x, band.lower, band.upper))


class Route(NamedTuple):
    """An edge from box to box: its line, its head's corners if it has one, and its label's spot."""

    line: Array
    head: Array | None
    spot: Array


def routes_of(diagram: Diagram) -> tuple[list[Route], Array, Array]:
    """Each edge's route, and the lower left corner and the size of the whole diagram."""
    centres = np.array([(node.x, node.y) for node in diagram.nodes])
    sizes = np.array([(node.width, node.height) for node in diagram.nodes])
    room = np.maximum(sizes, [text_size(node.label, NODE_POINTS) for node in diagram.nodes]) / 2
    routes, reached = [], [centres - room, centres + room]
    for edge in diagram.edges:
        ends = [edge.start, edge.end]
        start, end = centres[ends]
        points = curve(start, end, edge.bend, np.linspace(0, 1, 600))
        points = points[~inside(points, centres[ends], sizes[ends], 0.015).any(axis=1)]
        spot = curve(start, end, edge.bend, np.array([edge.label_at]))[0]
        half = text_size(edge.label, LABEL_POINTS) / 2
        routes.append(Route(*_line_and_head(edge, points), spot))
        reached += [points, *([spot - half, spot + half] if edge.label else [])]
    extent = np.vstack(reached)
    low, high = extent.min(axis=0) - 0.22, extent.max(axis=0) + 0.22
    size = np.maximum(high - low, [4.6, 0.0])
    return routes, (low + high - size) / 2, size


def _line_and_head(edge: Edge, points: Array) -> tuple[Array, Array | None]:
    """The head is a shape of its own, so that it stays whole on a broken line."""
    if not (edge.head and len(points) > 1):
        return points, None
    tip, length = points[-1], 0.085 + 0.016 * edge.width
    line = points[: max(1, np.sum(np.linalg.norm(points - tip, axis=1) > length))]
    across = 0.36 * (tip - line[-1])[::-1] * [1, -1]
    return line, np.array([tip, line[-1] + across, line[-1] - across])
