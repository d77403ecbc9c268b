"""From the user's tables to the rows of a local projection."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import positions
from causalvar.core.errors import DataError, collected_warnings, listed
from causalvar.core.notes import notes_without
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.matching import matched_rows
from causalvar.data.prepare import prepare
from causalvar.data.runs.exclusion import MISSING, Exclusion
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.sample import Sample
from causalvar.identification.instruments.instrument import Instrument, matched, present
from causalvar.io.dates.labels import has_dates
from causalvar.models.base.panel import with_time_effects, with_units_absorbed

_RAGGED = (
    "The columns do not all start and end together. Each regression uses every row that has what "
    "it needs, and to_frame() counts them."
)


class Tables(NamedTuple):
    """What the user passed, row by row.

    Attributes
    ----------
    complete : Sample
        The rows in which every column has a value. The controls are among its variables.
    sample : Sample
        Also the rows before and after those, with NaN where a column has none.
    state : DataFrame or None
        One column, on the rows of ``sample``.
    """

    complete: Sample
    sample: Sample
    controls: list[str]
    instrument: Instrument | None
    state: pd.DataFrame | None
    notes: list[str]


def tables_of(
    data: Data,
    *,
    instrument: Any,
    controls: Any,
    state: Any,
    exog: Data,
    exclude: Any,
    by: str | None,
    trend: str,
    time_effects: bool,
    no_event: str,
) -> Tables:
    """Match the tables to the data. The first three may also name some of the data's columns."""
    given, units = (as_floats(data, "data"), None) if by is None else split_units(data, by)

    def on_rows(table: Any, argument: str) -> pd.DataFrame:
        named = _named(table, given, argument)
        if named:
            return given[named]
        return matched_rows(table, given.index, argument, by=by, units=units)

    def with_units(table: pd.DataFrame) -> pd.DataFrame:
        return table if by is None else table.assign(**{by: units})

    instruments, further = (
        _named(instrument, given, "instrument"),
        _named(controls, given, "controls"),
    )
    apart = {*instruments, *_named(state, given, "state")} - set(further)
    frame = given.drop(columns=list(apart))
    if controls is not None and not further:
        extra = on_rows(controls, "controls")
        if both := [name for name in extra.columns if name in frame.columns]:
            raise DataError(
                f"{listed(both)} is both in the data and in controls. Keep it in one, or give "
                "controls only its name."
            )
        further = list(extra.columns)
        frame = frame.assign(**{name: extra[name].to_numpy() for name in further})
    complete, notes = prepare(with_units(frame), trend=trend, exog=exog, exclude=exclude, by=by)
    complete, said = with_time_effects(with_units_absorbed(complete), time_effects)
    sample, notes, values = complete, notes + said, frame[list(complete.names)].to_numpy()
    if complete.exog_names:
        with collected_warnings():  # as `prepare` has raised them
            outside = matched_rows(exog, given.index, "exog", by=by, units=units)
        values = np.hstack([values, outside[list(complete.exog_names)].to_numpy()])
    if state is not None or np.isnan(values).any():
        wide, rows = _widened(complete, values, with_units(given.iloc[:, :0]))
        sample, state = wide, None if state is None else on_rows(state, "state").iloc[rows]
    if len(sample.values) > len(complete.values):
        notes = [*notes_without(notes, "trimmed"), _RAGGED]
    if instruments or (by is not None and _follows_the_rows(instrument, by)):
        instrument = with_units(on_rows(instrument, "instrument"))
    if instrument is not None:
        own = sample if sample.units else complete
        instrument = matched(instrument, own, given.index, no_event=no_event)
    # Regressions absorb the units' constants anyway, and release 2 can read a sample without that.
    sample = dataclasses.replace(sample, absorbs_units=sample.time_effects and sample.absorbs_units)
    return Tables(complete, sample, further, instrument, state, notes)


def _named(table: Any, data: pd.DataFrame, argument: str) -> list[str]:
    """The data's columns that an argument names; none, if it is a table or a file."""
    is_file = isinstance(table, str) and "." in table and table not in data
    names = [table] if isinstance(table, str) and not is_file else table
    if not (isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)):
        return []
    return list(data.columns[positions(names, list(data.columns), argument)])


def _follows_the_rows(instrument: Any, by: str) -> bool:
    """Whether only the panel's own rows say to which unit each of its values belongs."""
    if instrument is None or names_units(instrument, by):
        return False
    index = as_floats(instrument, "instrument").index
    return not (has_dates(index) and index.is_unique)


def _widened(complete: Sample, values: Array, labels: pd.DataFrame) -> tuple[Sample, Array]:
    """The sample with the rows before and after the complete ones, and where each row came from.

    ``values`` are the variables and then exog, and ``labels`` has only their dates and units.
    """
    k = len(complete.names)
    values = np.where(np.isfinite(values), values, np.nan)
    numbers = np.where(np.isnan(values[:, :k]).all(axis=1), np.nan, np.arange(len(values)))
    exclusion = Exclusion((*complete.excluded, MISSING))
    numbered = labels.assign(**{f"{complete.by} place": numbers})
    with collected_warnings():  # row numbers look like dates
        layout = prepare(numbered, trend=complete.trend, exclude=exclusion, by=complete.by)[0]
    rows = layout.values[:, 0].astype(int)
    whole = pd.Series(present(values[rows]))
    # Between a unit's complete rows, one with a hole stays excluded. So does a unit without any.
    earlier = whole.groupby(layout.unit_of).cumsum().to_numpy()
    total = whole.groupby(layout.unit_of).transform("sum").to_numpy()
    kept = whole.to_numpy() | ((earlier == 0) ^ (earlier == total))
    sample = dataclasses.replace(
        layout,
        names=complete.names,
        values=values[rows, :k],
        exog_names=complete.exog_names,
        exog=values[rows, k:],
        excluded=complete.excluded,
        time_effects=complete.time_effects,
        absorbs_units=complete.absorbs_units,
    )
    return sample.only(kept), rows[kept]
