"""The report's pictures against matplotlib's own Figure of the same chart."""

import io
import re
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from matplotlib.image import imread
from scipy.ndimage import gaussian_filter

from causalvar.present.chart import Band, Chart, Diagram, Edge, Line, Node, Panel, Points, Rule
from causalvar.present.figure import draw
from causalvar.present.sketch import png, svg
from causalvar.present.sketch.compose import sketch_of
from causalvar.present.sketch.pdf import pdf
from causalvar.present.sketch.shapes import Label

X = np.arange(1.0, 41)
WAVE = np.sin(X / 4)
GAPPED = np.where(abs(X - 20) < 3, np.nan, WAVE)
PANELS = [
    Panel(
        marks=[Band(x=X, lower=WAVE - 1, upper=WAVE + 1, label="band"), Line(x=X, y=WAVE)],
        title="a title that is long enough to need a second line",
        y_label="per cent",
    ),
    Panel(marks=[Line(x=X, y=1e-6 * GAPPED, style="dashed", label="tiny"), Rule(at=0)]),
    Panel(marks=[Points(x=X, y=1e7 + WAVE, label="Δ dots")], x_label="quarters"),
    Panel(marks=[Line(x=X, y=WAVE)], y_range=(0, 0.5), x_range=(40, 1)),
    Panel(marks=[Line(x=X, y=0 * X)], log_x=True, x_ticks={2: "2", 8: "8", 32: "32"}),
    Panel(marks=[Band(x=X[:1], lower=X[:1], upper=X[1:2]), Line(x=X[:1], y=X[:1] + 0.5)]),
]
CHART = Chart(panels=PANELS, columns=3, title="Six <b>panels</b>", caption="A caption.")
DIAGRAM = Diagram(
    nodes=[Node(x=2.0 * i, y=i % 2, label=f"x{i}", width=0.6, height=0.3) for i in range(3)],
    edges=[Edge(start=0, end=1, label="0.5"), Edge(start=0, end=2, bend=0.3, style="dotted")],
    legend=[Edge(start=0, end=0, label="sure")],
    title="Arrows",
)


def ink(content):
    return gaussian_filter(1 - imread(io.BytesIO(content))[..., :3], (3, 3, 0))


@pytest.mark.parametrize("chart", [CHART, DIAGRAM], ids=["chart", "diagram"])
def test_the_png_looks_like_the_figure(chart):
    draw(chart).savefig(stream := io.BytesIO(), format="png", dpi=png.DPI)
    ours, theirs = ink(png.encoded(png.pixels(sketch_of(chart)))), ink(stream.getvalue())
    # Versions of matplotlib round the width differently.
    assert ours.shape[0] == theirs.shape[0]
    assert ours.shape[1] - theirs.shape[1] in (0, 1)
    ours = ours[:, : theirs.shape[1]]
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.95


def test_each_panel_has_the_numbers_of_its_axes():
    figure = draw(CHART)
    figure.draw_without_rendering()
    for axes, part in zip(figure.axes, sketch_of(CHART).parts, strict=True):
        expected = [axes.yaxis.offsetText.get_text()]
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
            expected += [label.get_text() for at, label in ticks if low <= at <= high]
        found = [each.text for each in part.strokes if isinstance(each, Label) and each.size == 8]
        assert sorted(found) == sorted(filter(None, expected))


def test_the_pdf_is_whole_and_its_text_is_in_its_font():
    content = pdf(sketch_of(CHART))
    table = content[int(content.split()[-2]) :]
    assert table.startswith(b"xref")
    for number, at in enumerate(re.findall(rb"(\d{10}) 00000 n", table), start=1):
        assert content[int(at) :].startswith(b"%d 0 obj" % number)
    page, _, font = map(zlib.decompress, re.findall(rb"(?s)\nstream\n(.*?)\nendstream", content))
    font = TTFont(io.BytesIO(font))
    letters = {font.getGlyphID(name): chr(code) for code, name in font.getBestCmap().items()}
    texts = [
        "".join(letters[int(code, 16)] for code in re.findall(b"....", codes))
        for codes in re.findall(rb"<(\w+)> Tj", page)
    ]
    assert {"Six <b>panels</b>", "quarters", "per cent"} <= set(texts)


def test_a_piece_of_svg_keeps_text_as_text_and_cuts_off_what_leaves_the_axes():
    chart = Chart(panels=[Panel(marks=[Line(x=X, y=WAVE)], title="<i>&"), PANELS[3]], columns=2)
    whole, cut = map(ElementTree.fromstring, svg.pieces(sketch_of(chart), "a", padded=True)[0])
    assert "<i>&" in [text.text for text in whole.iter("text")]
    assert whole.find("clipPath") is None
    assert cut.find("path").get("clip-path") == f"url(#{cut.find('clipPath').get('id')})"
