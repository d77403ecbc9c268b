"""Drawing a chart with matplotlib, without pyplot's global state."""

import io
import math
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, Polygon

from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.result import Result
from causalvar.present import arrangement
from causalvar.present import chart as marks
from causalvar.present.chart import Chart, Diagram, Panel, chart_of
from causalvar.present.fonts import font_advice, font_families, missing_fonts
from causalvar.present.geometry import LABEL_POINTS, NODE_POINTS

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": marks.MUTED,
    "axes.xmargin": 0,
    "axes.formatter.limits": arrangement.POWER_LIMITS,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    # Users' names stay text.
    "text.parse_math": False,
    "text.usetex": False,
}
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
    if fonts := missing_fonts(chart):
        warn(font_advice(fonts))
    if ax is None and figure is None:
        return draw(chart)
    with _style(chart):
        return _draw_into(chart, ax, figure, titled="title" in options)


def draw(chart: Chart | Diagram) -> Figure:
    """A chart or a diagram as a Figure."""
    with _style(chart):
        figure, legend = _draw_diagram(chart) if isinstance(chart, Diagram) else _draw_chart(chart)
        _frame(figure, chart, legend)
    return figure


def _style(chart: Chart | Diagram) -> Any:
    return mpl.rc_context(_STYLE | {"font.family": font_families(chart)})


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


def _frame(figure: Figure, chart: Chart | Diagram, legend: dict[str, Any]) -> None:
    """Grow the figure to hold the title above, and the legend and the caption below."""
    width, height = figure.get_size_inches()
    title, caption, columns, above, below, caption_height = arrangement.frame_of(
        chart, width, list(legend)
    )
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
        colour = arrangement.CAPTION_COLOUR
        figure.text(0.5, 0.06 / total, caption, ha="center", va="bottom", fontsize=8, color=colour)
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
    grid = arrangement.grid_of(chart)
    figure = _NotebookFigure(figsize=(grid.width, grid.height))
    figure.subplots_adjust(
        grid.cells[0].left / grid.width,
        grid.cells[-1].bottom / grid.height,
        1 - arrangement.RIGHT_MARGIN / grid.width,
        (grid.cells[0].bottom + grid.tall) / grid.height,
        grid.gap / grid.wide,
        grid.between / grid.tall,
    )
    places = figure.add_gridspec(grid.rows, grid.columns)
    legend: dict[str, Any] = {}
    for place, (panel, cell) in enumerate(zip(chart.panels, grid.cells, strict=True)):
        axes = figure.add_subplot(places[place])
        legend |= _draw_panel(axes, panel, grid.wide)
        axes.set_title(cell.title, y=1)
        axes.set_ylabel(cell.y_label)
        axes.yaxis.set_label_coords(-arrangement.TICK_ROOM / grid.wide, 0.5)
        axes.tick_params(labelleft=cell.y_numbers, labelbottom=cell.x_numbers)
        axes.yaxis.offsetText.set(visible=cell.y_numbers, ha="right")
    return figure, legend


def _draw_panel(axes: Axes, panel: Panel, inches: float) -> dict[str, Any]:
    legend = {}
    for mark in panel.marks:
        artist = _draw_mark(axes, mark)
        if label := getattr(mark, "label", ""):
            legend[label] = artist
    axes.set_xlabel(panel.x_label)
    axes.yaxis.set_major_locator(arrangement.locator())
    if panel.log_x:
        axes.set_xscale("log")
        axes.minorticks_off()
    else:
        axes.xaxis.set_major_locator(arrangement.locator(inches))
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
    if isinstance(mark, marks.Line):
        look: dict[str, Any] = {
            "color": mark.colour,
            "linestyle": mark.style,
            "linewidth": mark.width,
        }
        return axes.plot(mark.x, mark.y, marker="o" if len(mark.x) == 1 else "", **look)[0]
    x, lower, upper = arrangement.band_curves(mark)
    return axes.fill_between(x, lower, upper, color=mark.colour, alpha=mark.opacity, linewidth=0)


def _draw_diagram(diagram: Diagram, given: Axes | None = None) -> tuple[Figure, dict[str, Any]]:
    routes, corner, size = arrangement.routes_of(diagram)
    figure = _NotebookFigure()
    figure.subplots_adjust(0, 0, 1, 1)
    axes = given or figure.add_subplot()
    axes.set_axis_off()
    for node in diagram.nodes:
        _draw_node(axes, node)
    for edge, route in zip(diagram.edges, routes, strict=True):
        _draw_edge(axes, edge, route)
    figure.set_size_inches(*size)
    axes.set_xlim(corner[0], corner[0] + size[0])
    axes.set_ylim(corner[1], corner[1] + size[1])
    return figure, {edge.label: Line2D([], [], **_stroke(edge)) for edge in diagram.legend}


def _draw_node(axes: Axes, node: marks.Node) -> None:
    if node.width:
        axes.add_patch(
            FancyBboxPatch(
                (node.x - node.width / 2, node.y - node.height / 2),
                node.width,
                node.height,
                boxstyle=f"round,pad=0,rounding_size={min(0.07, node.height / 2)}",
                facecolor=arrangement.NODE_COLOUR,
                edgecolor=node.colour,
                linewidth=0.8,
                zorder=3,
            )
        )
    axes.text(node.x, node.y, node.label, size=NODE_POINTS, color=node.colour, **_CENTRED)


def _stroke(edge: marks.Edge) -> dict[str, Any]:
    return {"color": edge.colour, "linestyle": edge.style, "linewidth": edge.width}


def _draw_edge(axes: Axes, edge: marks.Edge, route: arrangement.Route) -> None:
    if route.head is not None:
        axes.add_patch(Polygon(route.head, facecolor=edge.colour, linewidth=0, zorder=2))
    axes.add_line(Line2D(*route.line.T, **_stroke(edge)))
    if edge.label:
        # The plate has a rim, so that the line's end is never read as a minus sign.
        plate = {
            "boxstyle": "round,pad=0.2",
            "fc": "white",
            "ec": arrangement.RIM_COLOUR,
            "lw": 0.5,
        }
        x, y = route.spot
        axes.text(x, y, edge.label, size=LABEL_POINTS, color=edge.colour, bbox=plate, **_CENTRED)
