"""The widths and outlines of texts, for a size of 1. Each letter is laid out only once."""

import functools
from typing import Any, NamedTuple

import numpy as np
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from causalvar.core.errors import library_warnings
from causalvar.core.types import Array
from causalvar.present.arrangement import font_families
from causalvar.present.sketch.shapes import Box, Label

FAMILY = "DejaVu Sans"
ASCENT, DESCENT, LINE_HEIGHT = 0.76, 0.24, 1.2
# These need no shaping, and the font has them all.
PLAIN = frozenset(map(chr, [*range(0x20, 0x7F), *range(0xC0, 0x100), 0x2212]))

_UPRIGHT: dict[str, Any] = dict.fromkeys(("style", "variant", "weight", "stretch"), "normal")


class Outline(NamedTuple):
    """A text as the vertices and codes of a matplotlib Path."""

    vertices: Array
    codes: Array
    width: float


def font_file() -> str:
    """Where the font of the plain letters is."""
    return font_manager.findfont(FontProperties(family=[FAMILY], **_UPRIGHT))


@functools.lru_cache(maxsize=4096)
def outline(text: str) -> Outline:
    """The outline of one line of text."""
    if len(text) > 1 and PLAIN.issuperset(text):
        vertices, codes, widths = zip(*map(outline, text), strict=True)
        ends = np.cumsum(widths)
        joined = np.concatenate(vertices)
        joined[:, 0] += np.repeat(ends - widths, list(map(len, codes)))
        return Outline(joined, np.concatenate(codes), ends[-1])
    scale = text_to_path.FONT_SCALE
    font = FontProperties(family=[FAMILY, *font_families()], size=scale, **_UPRIGHT)
    # The page sets text in the browser's own fonts, whatever matplotlib's lack.
    with library_warnings("ignore", pattern="Glyph .* missing"):
        points, steps = text_to_path.get_text_path(font, text)
        if text in PLAIN:
            face = font_manager.get_font(font_file())
            face.set_size(scale, 72)
            width = face.load_char(ord(text)).linearHoriAdvance / 65536
        else:
            width = text_to_path.get_text_width_height_descent(text, font, False)[0]
    return Outline(np.reshape(points, (-1, 2)) / scale, np.array(steps, np.uint8), width / scale)


def placing(label: Label) -> tuple[float, float, float, float, float, float]:
    """The six numbers of the affine map that puts a label's outline in its place."""
    size, back = label.size, label.anchor * label.size * outline(label.text).width
    if label.upward:
        return 0.0, size, -size, 0.0, label.x, label.y - back
    return size, 0.0, 0.0, size, label.x - back, label.y


def extent(label: Label) -> Box:
    """The box that a label fills."""
    (*_, x, y), size = placing(label), label.size
    length = size * outline(label.text).width
    if label.upward:
        return x - ASCENT * size, y, x + DESCENT * size, y + length
    return x, y - DESCENT * size, x + length, y + ASCENT * size


def lines_of(label: Label, rise: float) -> list[Label]:
    """A label's lines. With a ``rise`` of 0 the first stays in its place, and with 1 the last."""
    lines, step = label.text.splitlines(), LINE_HEIGHT * label.size
    shifts = [step * (rise * (len(lines) - 1) - place) for place in range(len(lines))]
    return [
        label._replace(text=line, x=label.x - shift)
        if label.upward
        else label._replace(text=line, y=label.y + shift)
        for line, shift in zip(lines, shifts, strict=True)
        if line
    ]
