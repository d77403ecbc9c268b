"""An external instrument, kept with its dates so that it can meet any sample."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, counted, listed
from causalvar.core.record import record
from causalvar.core.types import Array, Data
from causalvar.data.dates.labels import date_label, has_dates, span
from causalvar.data.frames import as_floats
from causalvar.data.prepare import aligned

# Beyond one row for each instrument: one for the mean, and two for a variance.
_SPARE_ROWS = 3


@record
class Instrument:
    """One or more instruments, ``[row, instrument]``, with NaN where they are missing."""

    names: tuple[str, ...]
    index: pd.Index
    values: Array

    def __post_init__(self) -> None:
        shape = (len(self.index), len(self.names))
        if self.values.shape != shape or self.values.dtype != float or np.isinf(self.values).any():
            raise ValueError("an instrument's values do not match its dates")

    def __repr__(self) -> str:
        return f"<{listed(self.names)}, {span(self.index)}>"

    def on(self, index: pd.Index) -> Array:
        """The values at these dates. A row that lacks any instrument is all NaN."""
        if index.equals(self.index):
            values = self.values
        elif index.dtype == self.index.dtype and self.index.is_unique:
            places = self.index.get_indexer(index)
            values = np.where(places[:, None] < 0, np.nan, self.values[places])
        else:
            table = pd.DataFrame(self.values, self.index, list(self.names))
            values = aligned(table, pd.DataFrame(index=index), "instrument").to_numpy()
        return np.where(np.isnan(values).any(axis=1, keepdims=True), np.nan, values)

    def checked_on(self, index: pd.Index) -> Array:
        """As `on`, refusing instruments that say nothing about these dates."""
        values = self.on(index)
        rows, name = values[present(values)], f"the instrument {listed(self.names)}"
        if not len(rows):
            own = self.index[present(self.values)]
            has = f"has values {span(own)}" if len(own) else "has no row without a missing value"
            raise DataError(
                f"{name} {has}, and no dates in common with the rows that are fitted, "
                f"{span(index)}."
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


def matched(given: Data, *indexes: pd.Index) -> Instrument:
    """What the user passed. Unless both have dates, its rows are those of one of the indexes."""
    table = as_floats(given, "instrument")
    if not table.shape[1] or not len(table):
        raise DataError(f"instrument has no {'rows' if table.shape[1] else 'columns of numbers'}.")
    index = next((each for each in indexes if len(each) == len(table)), indexes[0])
    # This also refuses repeated dates, and dates of another frequency.
    on_rows = aligned(given, pd.DataFrame(index=index), "instrument")
    table = table.sort_index() if has_dates(index) and has_dates(table.index) else on_rows
    values = np.array(table, dtype=float, order="C")
    for row, column in np.argwhere(np.isinf(values)):
        raise DataError(
            f"the instrument '{table.columns[column]}' is infinite in "
            f"{date_label(table.index[row])}. Mend that value, or leave it empty."
        )
    return Instrument(names=tuple(table.columns), index=table.index, values=values)


def present(values: Array) -> Any:
    """The rows ``[..., row]`` in which every instrument has a value."""
    return ~np.isnan(values).any(axis=-1)


def centred(values: Array) -> Array:
    """Instruments less their means where they exist, and 0 elsewhere."""
    return np.nan_to_num(values - np.nanmean(values, axis=0))
