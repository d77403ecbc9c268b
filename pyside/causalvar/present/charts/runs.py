"""Drawing dated rows without joining those that are not neighbours."""

import dataclasses

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.data.dates.labels import has_dates
from causalvar.data.runs.calendar import full_calendar
from causalvar.present.chart import Line, time_axis


def runs_on_axis(labels: pd.Index) -> tuple[Array, Array]:
    """Each row's place on the time axis, and the number of its run. Units share the axis."""
    units = np.zeros(len(labels))
    if isinstance(labels, pd.MultiIndex):
        units, labels = labels.codes[0], labels.get_level_values(-1)
    places = np.arange(len(labels))
    if has_dates(labels) or labels.dtype.kind in "iu":
        places = full_calendar(labels.unique().sort_values()).get_indexer(labels)
    # Without dates, the labels of a panel's units may interleave.
    skips = (np.diff(places) > 1) & (has_dates(labels) or not units.any())
    return time_axis(labels), np.cumsum(np.r_[False, skips | (np.diff(units) != 0)])


def by_run(line: Line, runs: Array) -> list[Line]:
    """A line cut where the run changes. Only its first piece is in the legend."""
    pieces = np.split(np.arange(len(runs)), np.flatnonzero(np.diff(runs)) + 1)
    return [
        dataclasses.replace(line, x=line.x[rows], y=line.y[rows], label=line.label * (not place))
        for place, rows in enumerate(pieces)
    ]
