"""The rows that a fit used, against the tables as R holds them.

R labels and packs its rows a second time, in ``held.R``. Neither side of this comparison shares
code with the way in, so a row that was moved on that way shows.
"""

import base64
import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from causalvar.cases.result import Cases
from causalvar.core.errors import warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.io.dates.labels import date_label, has_dates
from causalvar.io.dates.regular import SERIES_TIME
from causalvar.models.base.model import Model
from causalvar.projections.result import Projections


def with_rows_compared(result: Any, held: dict[str, Any] | None) -> Any:
    """The result, with a warning that fails its cross-check if it has not used R's rows."""
    one = result._at(0) if held and isinstance(result, Cases) else result
    if not held or not isinstance(one, Model | Projections):
        return result
    for argument, used in _tables_used(one):
        if argument in held and (gap := _first_gap(used, held[argument])):
            text = (
                f"The rows that were used are not those of {argument} as R holds it: {gap}. "
                "Results are those of the rows used. Give each table its dates as a ts or in a "
                "Date column, and if this stays, report it as a fault."
            )
            return _noted(result, warn(Note(text, "differs_from_r")))
    return result


def _noted(result: Any, note: str) -> Any:
    changes: dict[str, Any] = {"notes": (*result.notes, note)}
    if isinstance(result, Model):
        changes["_lasting_notes"] = (*result._lasting_notes, note)
    if isinstance(result, Cases):
        changes["_results"] = [_noted(each, note) for each in result.values()]
    return dataclasses.replace(result, **changes)


def _tables_used(result: Model | Projections) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(result, Projections):
        sample, instrument = result._regressions.sample, result._regressions.instrument
    else:
        sample, instrument = result._fit.design.sample, result.recipe[-1].options.get("instrument")
    # Undated units are numbered anew, so their labels are not R's.
    if sample.units and not has_dates(sample.index):
        return
    values = sample.values if sample.observed is None else sample.observed
    variables = pd.DataFrame(values, sample.index, list(sample.names))
    yield "data", variables
    yield "controls", variables
    yield "exog", pd.DataFrame(sample.exog, sample.index, list(sample.exog_names))
    if instrument is not None:
        matched = instrument.on(sample.row_labels)
        yield "instrument", pd.DataFrame(matched, sample.index, list(instrument.names))


def _first_gap(used: pd.DataFrame, table: dict[str, Any]) -> str | None:
    """The first value that R does not have at its label, in words."""
    if (labels := _comparable(used.index, table)) is None:
        return None
    ours, theirs = labels
    names = table["names"] or (list(used.columns) if len(table["columns"]) == used.shape[1] else [])
    for name, packed in zip(names, table["columns"], strict=False):
        if name not in used.columns:
            continue
        given, values = _unpacked(packed), used[name].to_numpy()
        known = np.isfinite(given)
        if ours.is_unique:
            # Several of R's rows in one period are combined, by a rule of the verb's.
            known &= ~theirs.duplicated(keep=False)
        wrong = np.isfinite(values) & ours.isin(theirs[known])
        wrong &= ~pd.MultiIndex.from_arrays([ours, values]).isin(
            pd.MultiIndex.from_arrays([theirs, given])
        )
        if wrong.any():
            row = int(wrong.argmax())
            return (
                f"at {date_label(used.index[row])}, '{name}' is {values[row]:.9g} here and "
                f"{given[known & (theirs == ours[row])][0]:.9g} in R"
            )
    return None


def _unpacked(text: str) -> Array:
    return np.frombuffer(base64.b64decode(text), "<f8")


def _comparable(index: pd.Index, table: dict[str, Any]) -> tuple[pd.Index, pd.Index] | None:
    """Our labels and R's in one form, if they are of one kind."""
    kind, labels = table["kind"], table["labels"]
    if kind == "clock" and has_dates(index):
        clock = pd.to_datetime(labels, format="ISO8601", errors="coerce")
        if isinstance(index, pd.PeriodIndex):
            return pd.Index(index.asi8), pd.Index(clock.to_period(index.freq).asi8)
        if index.tz is not None and "seconds" in table:
            return index, pd.to_datetime(_unpacked(table["seconds"]), unit="s", utc=True)
        index = index.tz_localize(None)
        return index, clock.normalize() if index.is_normalized else clock
    if kind == "time" and index.dtype.kind == "f":
        return index.round(6), pd.Index(labels, float).round(6)
    numbered = index.dtype.kind == "i" and index.name in (None, SERIES_TIME)
    # A time in a zone has several names, of which midnight's does not say the zone.
    zoned = isinstance(index, pd.DatetimeIndex) and index.tz is not None
    named = numbered or (has_dates(index) and not zoned)
    if (kind == "name" and named) or (kind == "number" and numbered):
        return index.map(date_label), pd.Index(labels)
    return None
