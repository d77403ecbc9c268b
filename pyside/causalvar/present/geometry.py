"""Sizes of text and shapes of curves, in inches, without a drawing library."""

import textwrap
import unicodedata

import numpy as np

from causalvar.core.types import Array

NODE_POINTS, LABEL_POINTS = 9, 8
_LINE_SPACING = 1.25
_LETTERS_IN_A_LINE = 18
_MOST_LINES = 4


def _ems(letter: str) -> float:
    """About the width of a letter in DejaVu Sans, which is wider than most other fonts."""
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW%@<>+=#&":
        return 1.0
    return 0.39 if letter in "fijlrtI.,:;'()-/ " else 0.74 if letter.isupper() else 0.64


def text_size(text: str, points: float) -> Array:
    """The width and the height of a text."""
    lines = text.splitlines() or [""]
    widest = max(sum(map(_ems, line)) for line in lines)
    return np.array([widest, _LINE_SPACING * len(lines)]) * points / 72


def folded(name: str) -> str:
    """A name in short lines."""
    width = max(_LETTERS_IN_A_LINE, -(-len(name) // _MOST_LINES))
    return textwrap.fill(name, width)


def box_size(labels: list[str]) -> Array:
    """The one size of box that holds any of these labels."""
    sizes = [text_size(label, NODE_POINTS) + np.array([0.22, 0.16]) for label in labels]
    return np.max([*sizes, [0.42, 0.32]], axis=0)


def curve(start: Array, end: Array, bend: Array | float, shares: Array) -> Array:
    """Points ``[..., share, 2]`` on the quadratic curve of an edge, for one bend or several."""
    way, t = end - start, np.asarray(shares)[:, None]
    right = np.asarray(bend)[..., None, None] * np.array([way[1], -way[0]])
    return start + t * way + 2 * t * (1 - t) * right


def inside(points: Array, centres: Array, sizes: Array, margin: float = 0.0) -> Array:
    """Whether each point ``[..., 2]`` lies in each box, as ``[..., box]``."""
    reach = sizes / 2 + margin
    x, y = (
        np.abs(points[..., None, axis] - centres[:, axis]) < reach[..., axis] for axis in (0, 1)
    )
    return x & y
