"""A figure as files, and as an image for the page."""

import base64
import io
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, NamedTuple

import loky
import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from causalvar.core.errors import library_warnings
from causalvar.core.workers import allowed_threads
from causalvar.present.arrangement import frame_of
from causalvar.present.chart import Chart, Diagram
from causalvar.present.figure import draw
from causalvar.present.fonts import missing_fonts

_DPI = 150
# A long sample makes vector pictures heavy, so past this many bytes the page takes pixels.
_MOST_BYTES = 700_000
# Each process first imports matplotlib, so more would gain nothing on one report.
_MOST_PROCESSES = 6
# Text stays text, and the same chart gives the same bytes.
_SAVING: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "causalvar"}
_UNDATED: dict[str, Any] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


class Rendered(NamedTuple):
    """One figure in every form. ``image`` is a data URL, without the title and the caption."""

    png: bytes
    pdf: bytes
    image: str
    inches: float
    caption: str
    missing_fonts: list[str]


def renderers() -> Executor:
    """Processes that call `render`, since matplotlib holds the interpreter's lock."""
    cores = min(allowed_threads(), _MOST_PROCESSES)
    return loky.ProcessPoolExecutor(cores) if cores > 1 else ThreadPoolExecutor(1)


def render(chart: Chart | Diagram) -> Rendered:
    """Draw a chart once, and save it in each format."""
    with mpl.rc_context(_SAVING), library_warnings("ignore", UserWarning, "Glyph"):
        figure = draw(chart)
        png, pdf = _saved(figure, "png"), _saved(figure, "pdf")
        width, height = figure.get_size_inches()
        frame = frame_of(chart, width, [])
        for text in figure.texts:
            text.set_visible(False)
        inner = Bbox([[0, frame.caption_height], [width, height - frame.above]])
        kind, content = "svg+xml", _saved(figure, "svg", inner)
        if len(content) > _MOST_BYTES:
            kind, content = "png", _saved(figure, "png", inner)
    image = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    return Rendered(png, pdf, image, width, chart.caption, missing_fonts(chart))


def _saved(figure: Figure, kind: str, part: Bbox | None = None) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=_DPI, bbox_inches=part, metadata=_UNDATED[kind])
    return stream.getvalue()
