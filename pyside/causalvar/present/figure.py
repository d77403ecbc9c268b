"""Drawing a chart with matplotlib, without pyplot's global state."""

import functools
import io
import math
import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon
from matplotlib.ticker import MaxNLocator

from causalvar.core.errors import ModelError, counted
from causalvar.core.result import Result
from causalvar.core.types import Array
from causalvar.present import chart as marks
from causalvar.present.chart import Chart, Diagram, Panel, chart_of
from causalvar.present.geometry import LABEL_POINTS, NODE_POINTS, curve, inside, text_size

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": marks.MUTED,
    "axes.xmargin": 0,
    # Longer numbers would reach into the next panel.
    "axes.formatter.limits": (-3, 5),
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    # Users' names stay text.
    "text.parse_math": False,
    "text.usetex": False,
}
_FALLBACK_FONTS = (
    "Noto Sans CJK JP", "Noto Sans CJK SC", "Hiragino Sans", "Arial Unicode MS", "Microsoft YaHei",
    "Malgun Gothic", "WenQuanYi Zen Hei", "Droid Sans Fallback",
)  # fmt: skip
_LETTERS_PER_INCH = 13
_TICK_ROOM = 0.54
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "zorder": 4}


class _NotebookFigure(Figure):
    """A Figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=110)
        return stream.getvalue()


def figure_of(result: Result, *, ax: Any = None, figure: Any = None, **options: Any) -> Figure:
    """A result's picture, in a new Figure or in the user's own."""
    chart = chart_of(result, **options)
    if ax is None and figure is None:
        return draw(chart)
    with _style():
        return _draw_into(chart, ax, figure, titled="title" in options)


def draw(chart: Chart | Diagram) -> Figure:
    """A chart or a diagram as a Figure."""
    with _style():
        figure, legend = _draw_diagram(chart) if isinstance(chart, Diagram) else _draw_chart(chart)
        _frame(figure, chart, legend)
    return figure


def _style() -> Any:
    return mpl.rc_context(_STYLE | {"font.family": [*mpl.rcParams["font.family"], *_fonts()]})


def _draw_into(chart: Chart | Diagram, ax: Any, figure: Any, *, titled: bool) -> Figure:
    """The panels and their legend alone: the layout and the caption are then the user's."""
    count = 1 if isinstance(chart, Diagram) else len(chart.panels)
    if ax is None and isinstance(figure, FigureBase):
        columns = min(getattr(chart, "columns", 1), count)
        grid = figure.add_gridspec(math.ceil(count / columns), columns)
        ax = [figure.add_subplot(grid[place]) for place in range(count)]
        figure.suptitle(chart.title, parse_math=False)
    elif figure is not None:
        raise ModelError("figure must be a matplotlib Figure or SubFigure, and cannot go with ax.")
    every = list(np.ravel(ax))
    if len(every) != count or not all(isinstance(axes, Axes) for axes in every):
        raise ModelError(
            f"this plot has {counted(count, 'panel')}, so ax must hold as many matplotlib Axes. "
            "Choose fewer panels, as with shock= and response=, or pass figure=."
        )
    legend: dict[str, Any] = {}
    if isinstance(chart, Diagram):
        legend = _draw_diagram(chart, every[0])[1]
    else:
        for axes, panel in zip(every, chart.panels, strict=True):
            legend |= _draw_panel(axes, panel, axes.bbox.width / axes.figure.dpi)
            axes.set_title(panel.title, parse_math=False)
            axes.set_ylabel(panel.y_label, parse_math=False)
    if titled and figure is None:
        every[0].set_title(chart.title, parse_math=False)
    if legend:
        every[0].legend(legend.values(), legend)
    return every[0].figure.figure


def _wrapped(text: str, inches: float) -> str:
    """A text in as few lines as fit, of about equal length."""
    most, lines = max(8, int(inches * _LETTERS_PER_INCH)), []
    for line in text.splitlines():
        count = max(1, len(textwrap.wrap(line, most)))
        widths = range(min(most, max([len(line) // count, 1, *map(len, line.split())])), most + 1)
        lines += next(w for n in widths if len(w := textwrap.wrap(line, n)) <= count)
    return "\n".join(lines)


@functools.cache
def _fonts() -> list[str]:
    """The installed fonts that can stand in for letters that the usual one lacks."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [name for name in _FALLBACK_FONTS if name in installed]


def _frame(figure: Figure, chart: Chart | Diagram, legend: dict[str, Any]) -> None:
    """Grow the figure to hold the title above, and the legend and the caption below."""
    width, height = figure.get_size_inches()
    title, caption = _wrapped(chart.title, 0.8 * width), _wrapped(chart.caption, 1.1 * width)
    longest = max(map(len, legend), default=0) / _LETTERS_PER_INCH + 0.6
    columns = max(1, min(len(legend), int(width / longest)))
    above = 0.2 * len(title.splitlines()) + 0.12 * bool(title)
    caption_height = 0.15 * len(caption.splitlines()) + 0.08 * bool(caption)
    below = caption_height + 0.2 * math.ceil(len(legend) / columns) + 0.1 * bool(legend)
    total = height + above + below
    figure.set_size_inches(width, total)
    figure.subplotpars.update(
        bottom=(below + figure.subplotpars.bottom * height) / total,
        top=(below + figure.subplotpars.top * height) / total,
    )
    figure.subplots_adjust()
    if title:
        figure.suptitle(title, y=1 - 0.08 / total, va="top", fontsize=11)
    if caption:
        figure.text(
            0.5, 0.06 / total, caption, ha="center", va="bottom", fontsize=8, color="#555555"
        )
    if legend:
        anchor = (0.5, caption_height / total)
        figure.legend(
            legend.values(),
            legend,
            loc="lower center",
            bbox_to_anchor=anchor,
            ncols=columns,
            borderaxespad=0.2,
        )


def _draw_chart(chart: Chart) -> tuple[Figure, dict[str, Any]]:
    columns = min(chart.columns, len(chart.panels))
    rows = math.ceil(len(chart.panels) / columns)
    wide = {1: 5.6, 2: 3.1, 3: 2.2}.get(columns, 1.55)
    tall = 2.8 if len(chart.panels) == 1 else min(1.7, 0.72 * wide)
    titles = [_wrapped(panel.title, wide) for panel in chart.panels]
    y_labels = [_wrapped(panel.y_label, tall) for panel in chart.panels]
    # Margins in inches, from the text that they must hold: far faster than a layout engine.
    label_room = [0.16 * len(label.splitlines()) for label in y_labels]
    inner_room = [room for place, room in enumerate(label_room) if place % columns]
    one_y, one_x = _shared_axes(chart.panels, columns)
    left, gap = _TICK_ROOM + 0.1 + max(label_room), 0.24 if one_y else _TICK_ROOM + 0.06
    gap += max(inner_room, default=0)
    top = 0.14 + 0.16 * max(len(title.splitlines()) for title in titles)
    bottom = 0.3 + 0.2 * any(panel.x_label for panel in chart.panels)
    between = (0.22 if one_x else 0.36) + max(
        (
            0.16 * len(title.splitlines()) + 0.2 * bool(above.x_label)
            for title, above in zip(titles[columns:], chart.panels, strict=False)
        ),
        default=0,
    )
    width = left + columns * wide + (columns - 1) * gap + 0.25
    height = top + rows * tall + (rows - 1) * between + bottom
    figure = _NotebookFigure(figsize=(width, height))
    figure.subplots_adjust(
        left / width,
        bottom / height,
        1 - 0.25 / width,
        1 - top / height,
        gap / wide,
        between / tall,
    )
    grid = figure.add_gridspec(rows, columns)
    legend: dict[str, Any] = {}
    for place, panel in enumerate(chart.panels):
        axes = figure.add_subplot(grid[place])
        legend |= _draw_panel(axes, panel, wide)
        axes.set_title(titles[place], y=1)
        axes.set_ylabel(y_labels[place])
        axes.yaxis.set_label_coords(-_TICK_ROOM / wide, 0.5)
        axes.tick_params(
            labelleft=not (one_y and place % columns),
            labelbottom=not one_x or place >= len(chart.panels) - columns,
        )
        axes.yaxis.offsetText.set(visible=not (one_y and place % columns), ha="right")
    return figure, legend


def _shared_axes(panels: list[Panel], columns: int) -> tuple[bool, bool]:
    """Whether one set of numbers serves each row's y axes, and one all the x axes."""
    one_y = all(
        panel.y_range is not None and panel.y_range == panels[place - place % columns].y_range
        for place, panel in enumerate(panels)
    )
    places = [
        {(x[0], x[-1]) for mark in panel.marks if len(x := getattr(mark, "x", []))}
        for panel in panels
    ]
    grid = len(panels) % columns == 0 and not any(
        p.title or p.x_label for p in panels[columns:-columns]
    )
    return one_y, grid and not panels[-1].title and all(each == places[0] for each in places)


def _draw_panel(axes: Axes, panel: Panel, inches: float) -> dict[str, Any]:
    legend = {}
    for mark in panel.marks:
        artist = _draw_mark(axes, mark)
        if label := getattr(mark, "label", ""):
            legend[label] = artist
    axes.set_xlabel(panel.x_label)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3))
    if panel.log_x:
        axes.set_xscale("log")
        axes.minorticks_off()
    else:
        axes.xaxis.set_major_locator(
            MaxNLocator(max(4, int(1.6 * inches)), integer=True, steps=[1, 2, 4, 5, 10])
        )
        axes.ticklabel_format(axis="x", useOffset=False)
    if panel.x_ticks is not None:
        axes.set_xticks(list(panel.x_ticks), list(panel.x_ticks.values()))
    if panel.x_range:
        axes.set_xlim(panel.x_range)
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    return legend


def _draw_mark(axes: Axes, mark: Any) -> Any:
    if isinstance(mark, marks.Rule):
        rule = axes.axvline if mark.vertical else axes.axhline
        return rule(mark.at, color=mark.colour, linestyle=mark.style, linewidth=0.7, zorder=1.5)
    if isinstance(mark, marks.Points):
        return axes.plot(
            mark.x, mark.y, "o", color=mark.colour, markersize=mark.size, clip_on=False
        )[0]
    alone = len(mark.x) == 1
    if isinstance(mark, marks.Line):
        look: dict[str, Any] = {
            "color": mark.colour,
            "linestyle": mark.style,
            "linewidth": mark.width,
        }
        return axes.plot(mark.x, mark.y, marker="o" if alone else "", **look)[0]
    x = mark.x + np.array([-0.25, 0.25]) if alone else mark.x
    lower, upper = np.broadcast_to(mark.lower, x.shape), np.broadcast_to(mark.upper, x.shape)
    return axes.fill_between(x, lower, upper, color=mark.colour, alpha=mark.opacity, linewidth=0)


def _draw_diagram(diagram: Diagram, given: Axes | None = None) -> tuple[Figure, dict[str, Any]]:
    centres = np.array([(node.x, node.y) for node in diagram.nodes])
    sizes = np.array([(node.width, node.height) for node in diagram.nodes])
    room = np.maximum(sizes, [text_size(node.label, NODE_POINTS) for node in diagram.nodes]) / 2
    figure = _NotebookFigure()
    figure.subplots_adjust(0, 0, 1, 1)
    axes = given or figure.add_subplot()
    axes.set_axis_off()
    for node in diagram.nodes:
        _draw_node(axes, node)
    drawn = [_draw_edge(axes, edge, centres, sizes) for edge in diagram.edges]
    extent = np.vstack([centres - room, centres + room, *drawn])
    low, high = extent.min(axis=0) - 0.22, extent.max(axis=0) + 0.22
    size = np.maximum(high - low, [4.6, 0.0])
    figure.set_size_inches(*size)
    axes.set_xlim((low[0] + high[0] - size[0]) / 2, (low[0] + high[0] + size[0]) / 2)
    axes.set_ylim(low[1], high[1])
    return figure, {edge.label: Line2D([], [], **_stroke(edge)) for edge in diagram.legend}


def _draw_node(axes: Axes, node: marks.Node) -> None:
    if node.width:
        axes.add_patch(
            FancyBboxPatch(
                (node.x - node.width / 2, node.y - node.height / 2),
                node.width,
                node.height,
                boxstyle=f"round,pad=0,rounding_size={min(0.07, node.height / 2)}",
                facecolor="#f6f6f6",
                edgecolor=node.colour,
                linewidth=0.8,
                zorder=3,
            )
        )
    axes.text(node.x, node.y, node.label, size=NODE_POINTS, color=node.colour, **_CENTRED)


def _stroke(edge: marks.Edge) -> dict[str, Any]:
    return {"color": edge.colour, "linestyle": edge.style, "linewidth": edge.width}


def _draw_edge(axes: Axes, edge: marks.Edge, centres: Array, sizes: Array) -> Array:
    """Draw an edge from box to box, and return the points that it reaches."""
    ends = [edge.start, edge.end]
    start, end = centres[ends]
    points = curve(start, end, edge.bend, np.linspace(0, 1, 600))
    points = line = points[~inside(points, centres[ends], sizes[ends], 0.015).any(axis=1)]
    if edge.head and len(points) > 1:
        # The head is a shape of its own, so that it stays whole on a broken line.
        tip, length = points[-1], 0.085 + 0.016 * edge.width
        line = points[: max(1, np.sum(np.linalg.norm(points - tip, axis=1) > length))]
        across = 0.36 * (tip - line[-1])[::-1] * [1, -1]
        corners = [tip, line[-1] + across, line[-1] - across]
        axes.add_patch(Polygon(corners, facecolor=edge.colour, linewidth=0, zorder=2))
    axes.add_line(Line2D(*line.T, **_stroke(edge)))
    if not edge.label:
        return points
    x, y = spot = curve(start, end, edge.bend, np.array([edge.label_at]))[0]
    # The plate has a rim, so that the line's end is never read as a minus sign.
    plate = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "#dddddd", "lw": 0.5}
    axes.text(x, y, edge.label, size=LABEL_POINTS, color=edge.colour, bbox=plate, **_CENTRED)
    half = text_size(edge.label, LABEL_POINTS) / 2
    return np.vstack([points, spot - half, spot + half])
