"""What a sketch is made of. Lengths are in points, with y upward."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from matplotlib.path import Path

from causalvar.core.types import Array

POINTS_PER_INCH = 72
# In line widths, as matplotlib has them.
_DASHES = {"solid": (), "dashed": (3.7, 1.6), "dotted": (1.0, 1.65)}
# A curve of more points than this loses those that cannot be seen.
_MANY_POINTS = 100

# Left, bottom, right and top.
Box: TypeAlias = tuple[float, float, float, float]


class Shape(NamedTuple):
    """Curves ``[point, 2]``. They are closed if they have a ``fill``, and cut off at ``clip``."""

    curves: list[Array]
    stroke: str = ""
    width: float = 0.0
    style: str = "solid"
    fill: str = ""
    opacity: float = 1.0
    clip: Box | None = None

    @property
    def dashes(self) -> list[float]:
        """The lengths drawn and left out in turn; none for a solid line."""
        return [round(self.width * each, 2) for each in _DASHES[self.style]]


class Label(NamedTuple):
    """A line of text, of which the share ``anchor`` lies before the point on its baseline."""

    text: str
    x: float
    y: float
    size: float
    anchor: float = 0.5
    colour: str = "#000000"
    upward: bool = False


Stroke: TypeAlias = Shape | Label


class Part(NamedTuple):
    """A panel or a diagram in its box. It has ``alone`` too if it stands without its neighbours."""

    box: Box
    strokes: list[Stroke]
    alone: list[Stroke]


class Sketch(NamedTuple):
    """A whole picture, and the title, legend and caption that ``frame`` its parts."""

    width: float
    height: float
    parts: list[Part]
    frame: list[Stroke]

    def strokes(self) -> Iterator[Stroke]:
        """All of it, from back to front."""
        for part in self.parts:
            yield from part.strokes
        yield from self.frame


def thinned(curve: Array) -> Array:
    """A curve without the points that move it by less than a twentieth of a point."""
    if len(curve) <= _MANY_POINTS:
        return curve
    path = Path(curve)
    path.should_simplify, path.simplify_threshold = True, 0.05
    return np.asarray(path.cleaned(simplify=True).vertices)[:-1]


def rounded_box(centre: Array, size: Array, radius: float) -> Array:
    """The outline of a box with round corners; a disc, if the radius is half its size."""
    angles = np.pi / 2 * (np.arange(4)[:, None] + np.linspace(0, 1, 6))
    corners = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * (size / 2 - radius)
    arcs = corners[:, None] + radius * np.stack([np.cos(angles), np.sin(angles)], axis=2)
    return centre + arcs.reshape(-1, 2)
