"""Drawing dated rows without joining those that are not neighbours."""

import dataclasses
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.data.runs.calendar import full_calendar
from causalvar.io.dates.labels import has_dates
from causalvar.present.chart import Band, Line, gapped, time_axis

Mark = TypeVar("Mark", Line, Band)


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


def by_run(mark: Mark, runs: Array) -> Mark:
    """A line or a band, left empty where the run changes."""
    starts = np.flatnonzero(np.diff(runs)) + 1
    curves = {name: each for name, each in vars(mark).items() if isinstance(each, np.ndarray)}
    cut: dict[str, Any] = {name: gapped(each, starts) for name, each in curves.items()}
    return dataclasses.replace(mark, **cut)
