"""An external instrument, kept with its dates so that it can meet any sample."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import choice
from causalvar.core.errors import DataError, counted, listed
from causalvar.core.record import record
from causalvar.core.types import Array, Data
from causalvar.data.events import by_period
from causalvar.data.frames import as_floats
from causalvar.data.matching import matched_rows, only_counts
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.sample import Sample
from causalvar.io.codes import code_notes
from causalvar.io.dates.labels import date_label, has_dates, span
from causalvar.io.rows import notes_of

# Beyond one row for each instrument: one for the mean, and two for a variance.
_SPARE_ROWS = 3


@record
class Instrument:
    """One or more instruments, ``[row, instrument]``, with NaN where they are missing.

    In a panel, ``index`` has the unit and the date, unless the instrument is common to all units.
    ``notes`` say how it was matched.
    """

    names: tuple[str, ...]
    index: pd.Index
    values: Array
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        shape = (len(self.index), len(self.names))
        if (self.values.shape, self.values.dtype) != (shape, float) or np.isinf(self.values).any():
            raise ValueError("an instrument's values do not match its dates")

    def __repr__(self) -> str:
        return f"<{listed(self.names)}, {counted(len(self.index), 'row')}>"

    @property
    def is_common(self) -> bool:
        """Whether it has one value for each date, whatever the unit."""
        return has_dates(self.index)

    def on(self, index: pd.Index) -> Array:
        """The values at these ``row_labels``. A row that lacks any instrument is all NaN."""
        if self.is_common:
            index = _dates(index)
        if index.equals(self.index):
            values = self.values
        elif not self.is_common or (
            isinstance(index, pd.PeriodIndex) and index.dtype == self.index.dtype
        ):
            places = self.index.get_indexer(index)
            values = np.where(places[:, None] < 0, np.nan, self.values[places])
        else:
            table = pd.DataFrame(self.values, self.index, list(self.names))
            values = matched_rows(table, index, "instrument").to_numpy()
        return np.where(np.isnan(values).any(axis=1, keepdims=True), np.nan, values)

    def code_notes(self, index: pd.Index) -> list[str]:
        """The notes, and a warning of any value at these dates that may stand for a missing one."""
        values = self.on(index)
        return [*self.notes, *code_notes(values[present(values)], self.names)]

    def checked_on(self, index: pd.Index) -> Array:
        """As `on`, refusing instruments that say nothing about these dates."""
        values = self.on(index)
        rows, name = values[present(values)], f"the instrument {listed(self.names)}"
        if not len(rows):
            own = _dates(self.index)[present(self.values)]
            has = f"has values {span(own.sort_values())}" if len(own) else "has no complete row"
            raise DataError(
                f"{name} {has}, and no dates in common with the rows that are fitted, "
                f"{span(_dates(index).sort_values())}."
            )
        if len(rows) < len(self.names) + _SPARE_ROWS:
            raise DataError(
                f"{name} has only {counted(len(rows), 'row')} in common with those that are "
                "fitted. If there was no event at the other dates, write 0 there: an empty cell "
                "means that it is not known."
            )
        for column in np.flatnonzero(np.ptp(rows, axis=0) <= 1e-14 * np.abs(rows).max(axis=0)):
            raise DataError(
                f"the instrument '{self.names[column]}' is constant (always {rows[0, column]:g}) "
                f"in the {len(rows):,} rows that it shares with the data, so it identifies "
                "nothing. If it marks events, write 0 at the other dates."
            )
        return values


def matched(
    given: Data, sample: Sample, other_rows: pd.Index, no_event: str = "missing"
) -> Instrument:
    """What the user passed. Without dates or labels, it has the sample's or ``other_rows``."""
    no_event = choice(no_event, "no_event", ("missing", "zero"))
    by = sample.by if sample.by is not None and names_units(given, sample.by) else None
    table, units = (
        split_units(given, by, "instrument") if by else (as_floats(given, "instrument"), None)
    )
    if not table.shape[1] or not len(table):
        raise DataError(f"instrument has no {'rows' if table.shape[1] else 'columns of numbers'}.")
    dated, rows = has_dates(sample.index) and has_dates(table.index), sample.index
    notes: list[str] = []
    row_by_row = bool(sample.units) and not by and not table.index.is_unique
    if dated and row_by_row and not table.index.equals(rows):
        raise DataError(
            f"instrument repeats its dates. Give it the column '{sample.by}' too, to say "
            "which unit each row belongs to."
        )
    read = notes_of(table)
    if dated and not row_by_row:
        table, units, notes = by_period(given, table, units, rows, by, no_event == "zero")
        given = table if units is None else table.assign(**{str(by): units})
    if sample.units and (by or row_by_row or not dated):
        own = sample.row_labels.get_level_values(0).to_numpy()
        table = matched_rows(given, rows, "instrument", by=sample.by, units=own)
        table = table.set_axis(sample.row_labels)
    elif dated:
        # This refuses repeated dates, and dates of another frequency.
        matched_rows(table, rows, "instrument")
        table = table.sort_index()
    elif only_counts(table.index) or not table.index.isin(rows).any():
        table = matched_rows(
            given, other_rows if len(other_rows) == len(table) else rows, "instrument"
        )
    elif len(table) == len(rows):
        table = matched_rows(given, rows, "instrument")
    notes += [note for note in notes_of(table) if note not in read]
    if not table.index.is_unique:
        raise DataError("the data's rows have neither dates nor distinct labels to match by.")
    values = np.array(table, dtype=float, order="C")
    for row, column in np.argwhere(np.isinf(values)):
        raise DataError(
            f"the instrument '{table.columns[column]}' is infinite in "
            f"{date_label(_dates(table.index)[row])}. Mend that value, or leave it empty."
        )
    return Instrument(
        names=tuple(table.columns), index=table.index, values=values, notes=tuple(notes)
    )


def by_position(given: Data, sample: Sample) -> bool:
    """Whether nothing but its order says which of the sample's rows an instrument is for."""
    if sample.by is not None and names_units(given, sample.by):
        return False
    own = as_floats(given, "instrument").index
    has_labels = isinstance(given, pd.Series | pd.DataFrame) and not has_dates(sample.index)
    return not (has_dates(own) or has_labels)


def _dates(labels: pd.Index) -> pd.Index:
    return labels.get_level_values(-1) if labels.nlevels > 1 else labels


def present(values: Array) -> Any:
    """The rows ``[..., row]`` in which every instrument has a value."""
    return ~np.isnan(values).any(axis=-1)


def centred(values: Array) -> Array:
    """Instruments less their means where they exist, and 0 elsewhere."""
    return np.nan_to_num(values - np.nanmean(values, axis=0))
