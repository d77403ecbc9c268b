"""A chart or a diagram as a sketch."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.present import arrangement
from causalvar.present.chart import Band, Chart, Diagram, Points
from causalvar.present.geometry import LABEL_POINTS, NODE_POINTS
from causalvar.present.sketch.lettering import ASCENT, DESCENT, extent, lines_of, outline
from causalvar.present.sketch.panels import dots, panel_part
from causalvar.present.sketch.shapes import POINTS_PER_INCH as INCH
from causalvar.present.sketch.shapes import Label, Part, Shape, Sketch, Stroke, rounded_box, thinned

# In a legend: its text's size, a key's length and the gap after it, and the gaps between entries.
_SIZE, _KEY, _KEY_GAP, _COLUMN_GAP, _ROW_STEP = 9, 18.0, 7.2, 18.0, 13.5


def legend_of(chart: Chart | Diagram) -> dict[str, Any]:
    """The mark or the edge that each label stands for."""
    if isinstance(chart, Diagram):
        return {edge.label: edge for edge in chart.legend}
    marks: Iterator[Any] = (mark for panel in chart.panels for mark in panel.marks)
    return {mark.label: mark for mark in marks if getattr(mark, "label", "")}


def sketch_of(chart: Chart | Diagram) -> Sketch:
    """The picture that `present.figure.draw` makes of a chart."""
    legend = legend_of(chart)
    if isinstance(chart, Diagram):
        routes, corner, (width, height) = arrangement.routes_of(chart)
        frame = arrangement.frame_of(chart, width, list(legend))
        box = (0.0, INCH * frame.below, INCH * width, INCH * (frame.below + height))
        parts = [Part(box, list(_diagram(chart, routes, corner - [0, frame.below])), [])]
    else:
        grid = arrangement.grid_of(chart)
        width, height, parts = grid.width, grid.height, []
        frame = arrangement.frame_of(chart, width, list(legend))
        for panel, cell in zip(chart.panels, grid.cells, strict=True):
            left, bottom = INCH * cell.left, INCH * (cell.bottom + frame.below)
            box = (left, bottom, left + INCH * grid.wide, bottom + INCH * grid.tall)
            with np.errstate(all="ignore"):
                parts.append(panel_part(panel, cell, box))
    middle, top = INCH * width / 2, INCH * (height + frame.above + frame.below)
    title = Label(frame.title, middle, top - 0.08 * INCH - 11 * ASCENT, 11)
    caption = Label(
        frame.caption, middle, 0.06 * INCH + 8 * DESCENT, 8, colour=arrangement.CAPTION_COLOUR
    )
    keys = _legend(legend, frame.legend_columns, middle, INCH * frame.caption_height)
    return Sketch(2 * middle, top, parts, [*lines_of(title, 0), *lines_of(caption, 1), *keys])


def _legend(legend: dict[str, Any], count: int, middle: float, bottom: float) -> Iterator[Stroke]:
    if not legend:
        return
    labels = list(legend)
    columns = [[labels[at] for at in some] for some in np.array_split(range(len(labels)), count)]
    lines = {label: " ".join(label.splitlines()) for label in labels}
    widths = [
        _KEY + _KEY_GAP + _SIZE * max(outline(lines[label]).width for label in column)
        for column in columns
    ]
    x = middle - (sum(widths) + _COLUMN_GAP * (count - 1)) / 2
    top = bottom + (0.6 + DESCENT) * _SIZE + _ROW_STEP * (len(columns[0]) - 1)
    for column, width in zip(columns, widths, strict=True):
        for row, label in enumerate(column):
            y = top - row * _ROW_STEP
            yield _key(legend[label], np.array([x + _KEY / 2, y + 0.35 * _SIZE]))
            yield Label(lines[label], x + _KEY + _KEY_GAP, y, _SIZE, 0.0)
        x += width + _COLUMN_GAP


def _key(mark: Any, centre: Array) -> Shape:
    if isinstance(mark, Points):
        return dots(centre[None], mark.size, mark.colour)
    if isinstance(mark, Band):
        patch = rounded_box(centre, np.array([_KEY, 0.7 * _SIZE]), 0)[::6]
        return Shape([patch], fill=mark.colour, opacity=mark.opacity)
    ends = centre + np.array([[-_KEY / 2, 0], [_KEY / 2, 0]])
    return Shape([ends], mark.colour, mark.width, mark.style)


def _centred(text: str, centre: Array, size: float, colour: str) -> list[Label]:
    baseline = centre[1] - (ASCENT - DESCENT) / 2 * size
    return lines_of(Label(text, centre[0], baseline, size, colour=colour), 0.5)


def _diagram(diagram: Diagram, routes: list[arrangement.Route], origin: Array) -> Iterator[Stroke]:
    edges = list(zip(diagram.edges, routes, strict=True))
    for edge, (line, head, _) in edges:
        if head is not None:
            yield Shape([INCH * (head - origin)], fill=edge.colour)
        if len(line):
            yield Shape([thinned(INCH * (line - origin))], edge.colour, edge.width, edge.style)
    for node in diagram.nodes:
        centre, size = INCH * ([node.x, node.y] - origin), np.array([node.width, node.height])
        if node.width:
            rim = rounded_box(centre, INCH * size, INCH * min(0.07, node.height / 2))
            yield Shape([rim], node.colour, 0.8, fill=arrangement.NODE_COLOUR)
        yield from _centred(node.label, centre, NODE_POINTS, node.colour)
    for edge, route in edges:
        centre, pad = INCH * (route.spot - origin), 0.2 * LABEL_POINTS
        if labels := _centred(edge.label, centre, LABEL_POINTS, edge.colour):
            size = np.ptp(np.reshape(list(map(extent, labels)), (-1, 2)), axis=0) + 2 * pad
            yield Shape(
                [rounded_box(centre, size, pad)], arrangement.RIM_COLOUR, 0.5, fill="#ffffff"
            )
            yield from labels
