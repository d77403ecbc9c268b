"""A figure as files, and as pieces of SVG for the page."""

import base64
from concurrent.futures import Executor, Future
from typing import NamedTuple

from causalvar.present.chart import Chart, Diagram
from causalvar.present.sketch import png, svg
from causalvar.present.sketch.compose import legend_of, sketch_of
from causalvar.present.sketch.pdf import pdf
from causalvar.present.sketch.shapes import POINTS_PER_INCH

# A long sample makes vector pictures heavy, so past this many characters the page takes the PNG.
_MOST_CHARACTERS = 700_000


class Key(NamedTuple):
    """One entry of a legend. ``style`` is a line's, or ``area``."""

    label: str
    colour: str
    style: str


class Drawn(NamedTuple):
    """One figure in every form. ``panels`` is markup that is safe to put in the page."""

    png: Future[bytes]
    pdf: bytes
    panels: list[str]
    inches: float
    legend: list[Key]
    caption: str


def drawn(chart: Chart | Diagram, name: str, helpers: Executor) -> Drawn:
    """Draw a chart, and leave it to ``helpers`` to compress its pixels."""
    sketch = sketch_of(chart)
    files = helpers.submit(png.encoded, png.pixels(sketch)), pdf(sketch)
    panels, points = svg.pieces(sketch, name, padded=isinstance(chart, Chart))
    if sum(map(len, panels)) > _MOST_CHARACTERS:
        encoded = base64.b64encode(files[0].result()).decode()
        image = f'<img alt="" src="data:image/png;base64,{encoded}">'
        return Drawn(*files, [image], sketch.width / POINTS_PER_INCH, [], "")
    legend = [
        Key(label, mark.colour, getattr(mark, "style", "area"))
        for label, mark in legend_of(chart).items()
    ]
    return Drawn(*files, panels, points / POINTS_PER_INCH, legend, chart.caption)
