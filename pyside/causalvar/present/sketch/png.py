"""A sketch as a PNG file."""

import struct
import zlib

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from causalvar.core.types import Array
from causalvar.present.sketch.lettering import outline, placing
from causalvar.present.sketch.shapes import POINTS_PER_INCH, Label, Shape, Sketch

DPI = 150
_SCALE = DPI / POINTS_PER_INCH
# Higher levels take twice as long, to save a fifth.
_COMPRESSION = 2


def pixels(sketch: Sketch) -> Array:
    """``[row, column, RGBA]``, painted by matplotlib's renderer."""
    canvas = RendererAgg(int(sketch.width * _SCALE + 1e-6), int(sketch.height * _SCALE + 1e-6), DPI)
    image = np.asarray(canvas.buffer_rgba())
    image.fill(255)
    to_pixels, letters = Affine2D().scale(_SCALE), canvas.new_gc()
    letters.set_linewidth(0)
    letters.set_snap(False)
    for each in sketch.strokes():
        if isinstance(each, Label):
            vertices, codes, _ = outline(each.text)
            a, b, c, d, x, y = placing(each)
            placed = Path(vertices @ [[a, b], [c, d]] + [x, y], codes)
            canvas.draw_path(letters, placed, to_pixels, to_rgba(each.colour))
        elif each.curves:
            fill = to_rgba(each.fill, each.opacity) if each.fill else None
            canvas.draw_path(_pen(canvas, each), _path(each), to_pixels, fill)
    return image


def _pen(canvas: RendererAgg, shape: Shape) -> GraphicsContextBase:
    pen = canvas.new_gc()
    pen.set_linewidth(shape.width)
    pen.set_foreground(to_rgba(shape.stroke or shape.fill), isRGBA=True)
    if shape.dashes:
        pen.set_dashes(0, shape.dashes)
    if shape.clip:
        pen.set_clip_rectangle(Bbox(_SCALE * np.reshape(shape.clip, (2, 2))))
    return pen


def _path(shape: Shape) -> Path:
    curves = [np.vstack([each, each[:1]]) for each in shape.curves] if shape.fill else shape.curves
    lengths = list(map(len, curves))
    codes = np.full(sum(lengths), Path.LINETO)
    codes[np.cumsum(lengths) - lengths] = Path.MOVETO
    return Path(np.concatenate(curves), codes)


def encoded(image: Array) -> bytes:
    """The file. Filters gain nothing on flat colours, and zlib lets other threads run."""
    height, width, _ = image.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)
    rows[:, 1:] = image.reshape(height, -1)
    per_metre = round(DPI / 0.0254)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, _COMPRESSION),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
