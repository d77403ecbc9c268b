"""A figure as files, and as pieces of SVG that reflow on a narrow screen."""

import base64
import io
import re
from typing import Any, NamedTuple
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from causalvar.core.errors import library_warnings
from causalvar.present.chart import Chart, Diagram
from causalvar.present.figure import draw

_SVG = "{http://www.w3.org/2000/svg}"
_POINTS_PER_INCH = 72
_DIGITS = re.compile(r"(\.\d\d)\d+")
# A long sample makes vector pictures heavy, so past this many characters the page takes the PNG.
_MOST_CHARACTERS = 700_000


class Key(NamedTuple):
    """One entry of a legend. ``style`` is a line's, or ``area``."""

    label: str
    colour: str
    style: str


class Drawn(NamedTuple):
    """One figure in every form. ``panels`` is markup that is safe to put in the page."""

    png: bytes
    pdf: bytes
    panels: list[str]
    inches: float
    legend: list[Key]
    caption: str


def drawn(chart: Chart | Diagram, name: str) -> Drawn:
    """Draw a chart. ``name`` keeps its identifiers apart from those of the page's other charts."""
    settings: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": name, "pdf.fonttype": 42}
    # The page sets text in the browser's own fonts, whatever matplotlib's lack.
    with mpl.rc_context(settings), library_warnings("ignore", pattern="Glyph .* missing"):
        figure = draw(chart)
        png, pdf = (
            _saved(figure, "png", dpi=150),
            _saved(figure, "pdf", metadata={"CreationDate": None}),
        )
        panels, inches = _panels(figure, name, whole=isinstance(chart, Diagram))
    if sum(map(len, panels)) > _MOST_CHARACTERS:
        image = f'<img alt="" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        return Drawn(png, pdf, [image], figure.get_figwidth(), [], "")
    return Drawn(png, pdf, panels, inches, _legend(chart), chart.caption)


def _saved(figure: Figure, kind: str, **options: Any) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, **options)
    return stream.getvalue()


def _legend(chart: Chart | Diagram) -> list[Key]:
    marks: list[Any] = (
        chart.legend
        if isinstance(chart, Diagram)
        else [mark for panel in chart.panels for mark in panel.marks]
    )
    keys = {
        mark.label: Key(mark.label, mark.colour, getattr(mark, "style", "area"))
        for mark in marks
        if getattr(mark, "label", "")
    }
    return list(keys.values())


def _panels(figure: Figure, name: str, *, whole: bool) -> tuple[list[str], float]:
    """Each pair of axes as an SVG of its own, all of one size, and that width in inches."""
    for place, axes in enumerate(figure.axes):
        axes.set_gid(f"{name}-{place}")
        # A panel may land anywhere in the page, so it cannot borrow its neighbour's scale.
        axes.tick_params(labelleft=True)
    root = ElementTree.fromstring(_saved(figure, "svg"))
    boxes = np.array([axes.bbox.extents for axes in figure.axes])
    if not whole:
        tight = np.array([axes.get_tightbbox().extents for axes in figure.axes]) - boxes  # type: ignore[union-attr]
        boxes += np.r_[tight[:, :2].min(axis=0) - 4, tight[:, 2:].max(axis=0) + 4]
    boxes *= _POINTS_PER_INCH / figure.dpi
    height = figure.get_figheight() * _POINTS_PER_INCH
    groups = {group.get("id"): group for group in root.iter(f"{_SVG}g")}
    clips = list(root.iter(f"{_SVG}clipPath"))
    panels = []
    for place, (left, bottom, right, top) in enumerate(boxes):
        svg = ElementTree.Element(
            "svg", viewBox=f"{left:.1f} {height - top:.1f} {right - left:.1f} {top - bottom:.1f}"
        )
        svg.extend([*(clips if place == 0 else ()), groups[f"{name}-{place}"]])
        panels.append(_markup(svg))
    return panels, float(boxes[0, 2] - boxes[0, 0]) / _POINTS_PER_INCH


def _markup(svg: ElementTree.Element) -> str:
    """HTML's SVG needs no namespaces, and two decimals of a point are enough."""
    for element in svg.iter():
        element.tag, element.tail = element.tag.removeprefix(_SVG), None
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        if element.tag == "g":
            element.attrib.pop("id", None)
            element.text = None
        if path := element.get("d"):
            element.set("d", " ".join(_DIGITS.sub(r"\1", path).split()))
    return ElementTree.tostring(svg, encoding="unicode")
