"""One pair of axes as shapes and labels, with the limits and the ticks that matplotlib gives it."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, ScalarFormatter

from causalvar.core.types import Array
from causalvar.present import arrangement
from causalvar.present.chart import MUTED, Band, Line, Panel, Points, Rule
from causalvar.present.sketch.lettering import ASCENT, DESCENT, lines_of
from causalvar.present.sketch.shapes import (
    POINTS_PER_INCH,
    Box,
    Label,
    Part,
    Shape,
    Stroke,
    rounded_box,
    thinned,
)

_TICK, _NUMBER_GAP, _Y_MARGIN = 3.5, 7.0, 0.05
_NUMBER_SIZE, _TEXT_SIZE = 8, 9
# From back to front.
_LAYERS = {Band: 0, Rule: 1, Line: 2, Points: 2}


def panel_part(panel: Panel, cell: arrangement.Cell, box: Box) -> Part:
    """A panel in its box."""
    left, bottom, right, top = box
    x_limits, y_limits = _limits(panel, vertical=False), _limits(panel, vertical=True)
    across, up = _scale(x_limits, left, right, panel.log_x), _scale(y_limits, bottom, top, False)
    strokes: list[Stroke] = [
        _mark_shape(mark, across, up, box)
        for mark in sorted(panel.marks, key=lambda mark: _LAYERS[type(mark)])
    ]
    x_ticks = _x_ticks(panel, x_limits, (right - left) / POINTS_PER_INCH)
    y_ticks, offset = _ticks(y_limits, None)
    xs, ys = across(list(x_ticks)), up(list(y_ticks))
    ticks = [np.array([[x, bottom], [x, bottom - _TICK]]) for x in xs]
    ticks += [np.array([[left, y], [left - _TICK, y]]) for y in ys]
    spines = np.array([[left, top], [left, bottom], [right, bottom]])
    strokes += [Shape(ticks, "#000000", 0.8), Shape([spines], MUTED, 0.8)]
    y_numbers: list[Stroke] = [
        Label(text, left - _NUMBER_GAP, y - ASCENT / 2 * _NUMBER_SIZE, _NUMBER_SIZE, 1.0)
        for y, text in zip(ys, y_ticks.values(), strict=True)
    ]
    y_numbers += lines_of(Label(offset, left, top + 3, _NUMBER_SIZE, 1.0), 0)
    under = bottom - _TICK
    if cell.x_numbers:
        baseline = bottom - _NUMBER_GAP - ASCENT * _NUMBER_SIZE
        for x, text in zip(xs, x_ticks.values(), strict=True):
            strokes += lines_of(Label(text, x, baseline, _NUMBER_SIZE), 0)
        under = baseline - DESCENT * _NUMBER_SIZE
    middle = (left + right) / 2
    beside = left - arrangement.TICK_ROOM * POINTS_PER_INCH - DESCENT * _TEXT_SIZE
    strokes += lines_of(
        Label(panel.x_label, middle, under - 4 - ASCENT * _TEXT_SIZE, _TEXT_SIZE), 0
    )
    strokes += lines_of(Label(cell.title, middle, top + 6, _TEXT_SIZE), 1)
    strokes += lines_of(Label(cell.y_label, beside, (bottom + top) / 2, _TEXT_SIZE, upward=True), 1)
    return Part(box, strokes + y_numbers, []) if cell.y_numbers else Part(box, strokes, y_numbers)


def _curves(mark: Any) -> Array:
    """``[coordinate, point]``: x, and then y or both edges."""
    curves = arrangement.band_curves(mark) if isinstance(mark, Band) else [mark.x, mark.y]
    return np.array(curves, float)


def _limits(panel: Panel, *, vertical: bool) -> tuple[float, float]:
    log = panel.log_x and not vertical
    if not (limits := panel.y_range if vertical else panel.x_range):
        values = np.concatenate([[], *_reached(panel, vertical)])
        values = values[values > 0] if log else values
        limits = (values.min(), values.max()) if len(values) else (0.0, 0.0)
    elif limits[0] != limits[1]:
        return limits
    low, high = _locator(None).nonsingular(*limits)
    if log and low <= 0:
        return 1.0, 10.0
    margin = _Y_MARGIN * (high - low) * (vertical and not panel.y_range)
    return low - margin, high + margin


def _reached(panel: Panel, vertical: bool) -> Iterator[Any]:
    if not vertical:
        yield list(panel.x_ticks or ())
    for mark in panel.marks:
        if isinstance(mark, Rule):
            yield [mark.at] * (mark.vertical != vertical)
        else:
            curves = _curves(mark)
            curves = curves[:, np.isfinite(curves).all(axis=0)]
            yield curves[1:].ravel() if vertical else curves[0]


def _scale(
    limits: tuple[float, float], start: float, end: float, log: bool
) -> Callable[..., Array]:
    spaced = np.log if log else np.asarray
    first, last = spaced(limits)
    return lambda values: start + (spaced(values) - first) / (last - first) * (end - start)


_locator = functools.cache(arrangement.locator)


def _shown(places: Any, texts: Any, limits: tuple[float, float]) -> dict[float, str]:
    (low, high), slack = sorted(limits), 1e-10 * abs(limits[1] - limits[0])
    pairs = zip(places, texts, strict=True)
    return {place: text for place, text in pairs if low - slack <= place <= high + slack}


def _x_ticks(panel: Panel, limits: tuple[float, float], inches: float) -> dict[float, str]:
    if panel.x_ticks is not None:
        return _shown(panel.x_ticks, panel.x_ticks.values(), limits)
    if panel.log_x:
        places = LogLocator(numticks=9).tick_values(*sorted(limits))
        return _shown(places, map("{:g}".format, places), limits)
    ticks, power = _ticks(tuple(limits), inches)
    return {place: text + power * bool(place) for place, text in ticks.items()}


@functools.lru_cache(maxsize=64)
def _ticks(limits: tuple[float, float], x_inches: float | None) -> tuple[dict[float, str], str]:
    """The ticks of a y axis, or of an x axis of this length, and the offset of their numbers."""
    places = _locator(x_inches).tick_values(*sorted(limits))
    numbers: Any = ScalarFormatter(useOffset=x_inches is None, useMathText=False, usetex=False)
    numbers.set_powerlimits(arrangement.POWER_LIMITS)
    numbers.create_dummy_axis()
    numbers.axis.set_view_interval(*limits)
    texts = numbers.format_ticks(places)
    offset = numbers.get_offset()
    # On an x axis the power of ten follows each number.
    return _shown(places, texts, limits), offset if x_inches is None else offset[1:]


def dots(centres: Array, size: float, colour: str) -> Shape:
    """Markers, whose rim adds a point to their size."""
    disc = rounded_box(np.zeros(2), np.full(2, size + 1.0), (size + 1) / 2)
    return Shape(list(centres[:, None] + disc), fill=colour)


def _mark_shape(
    mark: Any, across: Callable[..., Array], up: Callable[..., Array], box: Box
) -> Shape:
    if isinstance(mark, Rule):
        ends, axis = np.array(box).reshape(2, 2), int(not mark.vertical)
        ends[:, axis] = (up if axis else across)(mark.at)
        return _clipped(Shape([ends], mark.colour, 0.7, mark.style), ends, box)
    x, *ys = _curves(mark)
    points = np.column_stack([across(x), *map(up, ys)])
    known = np.isfinite(points).all(axis=1)
    if isinstance(mark, Points):
        return dots(points[known], mark.size, mark.colour)
    if len(points) == 1:
        return dots(points[known], 6, mark.colour)
    runs = [points] if known.all() else _runs(points, known)
    if isinstance(mark, Line):
        shape = Shape(list(map(thinned, runs)), mark.colour, mark.width, mark.style)
    else:
        areas = [np.vstack([thinned(run[:, :2]), thinned(run[::-1, ::2])]) for run in runs]
        shape = Shape(areas, fill=mark.colour, opacity=mark.opacity)
    return _clipped(shape, points[known], box)


def _runs(points: Array, known: Array) -> list[Array]:
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    return [points[first:end] for first, end in edges]


def _clipped(shape: Shape, points: Array, box: Box) -> Shape:
    """The shape, cut off only if it leaves the box."""
    if not len(points):
        return shape._replace(curves=[])
    x, y = points[:, 0], points[:, 1:]
    beyond = max(box[0] - x.min(), box[1] - y.min(), x.max() - box[2], y.max() - box[3])
    return shape._replace(clip=box) if beyond > 0.01 else shape
