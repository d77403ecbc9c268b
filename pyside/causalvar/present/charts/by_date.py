"""Results at many dates: paths with their bands, and a map of responses by date and horizon."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.result import Cases
from causalvar.causality.feedback import FeedbackMeasures
from causalvar.core.arguments import as_list, choice, flag, selection
from causalvar.core.errors import ModelError, listed
from causalvar.core.result import Test
from causalvar.core.types import Array
from causalvar.dynamics.by_horizon import Paths
from causalvar.dynamics.connectedness import Connectedness
from causalvar.io.dates.labels import has_dates
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Line,
    Panel,
    Rule,
    colour,
    display_names,
    display_title,
    grid_columns,
    names_and_shocks,
    time_axis,
)

# Each asks for a picture over time, however few the dates.
OWN_OPTIONS = {"horizons", "heatmap", "measure"}

_MOST_PANELS = 12
_MAP_CAPTION = "Horizons run upward. Red is positive, blue negative; deepest from the size shown."
# From the most negative to the most positive, in ColorBrewer's blue and red.
_SHADES = (
    "#2166AC", "#4393C3", "#92C5DE", "#D1E5F0", "#F7F7F7",
    "#FDDBC7", "#F4A582", "#D6604D", "#B2182B",
)  # fmt: skip


def picture_for(result: Cases) -> Callable[..., Chart] | None:
    """The picture over time of such cases, if they are dates and have one."""
    if result._noun != "date" and not has_dates(pd.Index(result.labels)):
        return None
    pictures: dict[type, Callable[..., Chart]] = {
        Paths: _responses,
        Connectedness: _connectedness,
        FeedbackMeasures: _feedback,
        Test: _pvalues,
    }
    return next((each for kind, each in pictures.items() if isinstance(result._at(0), kind)), None)


def _dates(result: Cases) -> Array:
    return time_axis(pd.Index(result.labels))


def _responses(
    result: Cases,
    shock: Any = None,
    response: Any = None,
    horizons: Any = None,
    heatmap: bool = False,
    labels: Any = None,
) -> Chart:
    """Each response by date: at a few horizons, at one with its band, or at all as a map."""
    every, x = result.values(), _dates(result)
    first = every[0]
    if flag(heatmap, "heatmap") and (horizons is not None or len(x) < 2):
        raise ModelError("a heatmap shows every horizon, at two dates or more.")
    usual = [h for h in (first.horizons[0], 4, 8, 20) if h in first.horizons]
    rows = first._rows(usual if horizons is None else as_list(horizons))
    names, shocks = names_and_shocks(first, labels)
    points = np.array([each.point for each in every])
    banded = len(rows) == 1 and not heatmap and all(each.bands for each in every)
    bands = [np.array([each.bands[level] for each in every]) for level in first.bands if banded]
    chosen = selection(shock, first.shock_names, "shock")
    panels = []
    for i in selection(response, first.names, "response"):
        for j in chosen:
            title = f"{shocks[j]} shock on {names[i]}"
            if heatmap:
                panels.append(_map(x, first.horizons, points[:, :, i, j], title))
                continue
            marks: list[Any] = [Rule(at=0.0)]
            for lower, upper in (band[:, :, rows[0], i, j].T for band in bands):
                marks.append(Band(x=x, lower=lower, upper=upper))
            for turn, row in enumerate(rows):
                label = f"horizon {first.horizons[row]}"
                marks.append(Line(x=x, y=points[:, row, i, j], label=label, colour=colour(turn)))
            panels.append(Panel(marks=marks, title=title))
    caption = first.method if banded else ""
    return Chart(
        panels=panels,
        columns=len(shocks) if shock is None and response is None else grid_columns(panels),
        title=f"{display_title(first._title, labels)}, by date",
        caption=_MAP_CAPTION if heatmap else caption,
    )


def _map(x: Array, horizons: list[int], values: Array, title: str) -> Panel:
    """A band for each shade, made of a rectangle for each run of dates that has it."""
    # A few explosive dates, as at the sample's ends, must not leave all others white.
    top, middle = float(np.quantile(np.abs(values).max(axis=1), 0.85)), len(_SHADES) // 2
    shades = np.rint((values / (top or 1.0)).clip(-1, 1) * (middle + 0.49)).astype(int) + middle
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    marks: list[Any] = []
    for shade in np.unique(shades):
        inside = np.pad(shade == shades.T, ((0, 0), (1, 1)))
        row, ends = np.nonzero(np.diff(inside))
        spans = np.column_stack([edges[ends].reshape(-1, 2), np.full(len(row) // 2, np.nan)])
        height = np.take(horizons, row[::2])[:, None] + 0 * spans
        lower, upper = (height.ravel() + side for side in (-0.5, 0.5))
        marks.append(
            Band(x=spans.ravel(), lower=lower, upper=upper, colour=_SHADES[shade], opacity=1.0)
        )
    return Panel(
        marks=marks,
        title=f"{title} ({top:.2g})",
        x_range=(float(x[0]), float(x[-1])),
        y_range=(horizons[0] - 0.5, horizons[-1] + 0.5),
    )


def _connectedness(
    result: Cases, measure: str = "total", variables: Any = None, labels: Any = None
) -> Chart:
    """The total, with its parts by band; or what each variable gives, receives or nets."""
    every, x = result.values(), _dates(result)
    first, measure = every[0], choice(measure, "measure", ("total", "net", "given", "received"))
    k, shown = len(first.names), display_names(first.names, labels)
    rows = np.array([each._row for each in every])
    tables = rows[:, : k * k].reshape(-1, k, k) * (1 - np.eye(k))

    def path(cell: int, label: str = "") -> list[Any]:
        ends = (np.array([each._bands[level] for each in every]) for level in first._bands)
        bands = [Band(x=x, lower=both[:, 0, cell], upper=both[:, 1, cell]) for both in ends]
        return [*bands, Line(x=x, y=rows[:, cell], label=label)]

    if measure == "total":
        marks = path(-1, "all periods" if first.bands else "")
        for turn, band in enumerate(first.bands or (), start=1):
            totals = np.array([each.bands[band].total for each in every])
            marks.append(Line(x=x, y=totals, label=band, colour=colour(turn), width=1.0))
        panels = [Panel(marks=marks, y_label="percent")]
    else:
        places = selection(variables, first.names, "variables")
        if variables is None and k > _MOST_PANELS:
            raise ModelError(f"{k} panels are too many to read. Choose some by variables=.")
        flows = tables.sum(axis=1 if measure == "given" else 2)
        panels = [
            Panel(
                marks=[Rule(at=0.0), *path(k * k + i)]
                if measure == "net"
                else [Line(x=x, y=flows[:, i])],
                title=shown[i],
            )
            for i in places
        ]
    return Chart(
        panels=panels,
        columns=grid_columns(panels),
        title=f"Connectedness at {first.steps} steps: {measure}, by date",
        caption=first.method if measure in ("total", "net") else "",
    )


def _feedback(result: Cases, labels: Any = None) -> Chart:
    """Each direction, and instantaneous feedback, with its interval."""
    first, x = result._at(0), _dates(result)
    names = [*first.cause, *first.effect]
    shown, split = display_names(names, labels), len(first.cause)
    cause, effect = listed(shown[:split], quote=False), listed(shown[split:], quote=False)
    table = result.to_frame()
    titles = {
        "forward": f"{cause} to {effect}",
        "backward": f"{effect} to {cause}",
        "instantaneous": "instantaneous",
    }
    panels = []
    for measure, title in titles.items():
        own = table.loc[table["measure"] == measure, ["estimate", "lower", "upper"]]
        y, lower, upper = own.to_numpy().T
        marks: list[Any] = [Rule(at=0.0), Band(x=x, lower=lower, upper=upper), Line(x=x, y=y)]
        panels.append(Panel(marks=marks, title=title))
    return Chart(
        panels=panels,
        columns=grid_columns(panels),
        title="Geweke's feedback, by date",
        caption=f"Shaded: {100 * first.level:g}% intervals, each for one date alone.",
    )


def _pvalues(result: Cases) -> Chart:
    """A test's p-value, against the line of 5%."""
    every = result.values()
    path = Line(x=_dates(result), y=np.array([each.pvalue for each in every]))
    marks: list[Any] = [Rule(at=0.05, colour=INK, style="dashed"), path]
    return Chart(
        panels=[Panel(marks=marks, y_label="p-value", y_range=(0.0, 1.0))],
        title=f"{every[0].name}, by date",
        caption=f"Null: {every[0].null}. Of many dates, some fall below the dashed 5% by chance.",
    )
