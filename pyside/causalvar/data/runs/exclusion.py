"""The dates that count as unobserved, and how a message spells them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list
from causalvar.core.errors import DataError, abridged
from causalvar.core.types import Array
from causalvar.io.dates.labels import date_label, has_dates, rows_between, span

MISSING = "missing"
_MOST_SPANS_SHOWN = 4


@dataclass(frozen=True)
class Exclusion:
    """Dates, spans such as ``2020-03..2020-12``, and perhaps the word ``missing``.

    ``in_panel`` says that other units would lose the same dates.
    """

    items: tuple[str, ...] = ()
    in_panel: bool = False

    @property
    def missing(self) -> bool:
        """Whether every row with a hole is excluded."""
        return MISSING in self.items

    @property
    def spans(self) -> list[str]:
        """The items that name dates."""
        return [item for item in self.items if item != MISSING]

    def covers(self, index: pd.Index) -> Array:
        """Which of these labels lie in a span. They may repeat, and be in any order."""
        inside = np.zeros(len(index), dtype=bool)
        for item in self.spans if len(index) else ():
            inside |= _inside(index, *_ends(item))
        return inside

    def within(self, index: pd.Index) -> "Exclusion":
        """Without the spans that lie wholly before or after these rows."""
        return Exclusion(tuple(i for i in self.items if i == MISSING or _touches(index, i)))

    def advice(self, index: pd.Index, rows: Array) -> str:
        """The argument that also leaves out these rows of ``index``, as the user would type it."""
        spans = spans_of(index, rows) if has_dates(index) and not self.in_panel else []
        is_short = 0 < len(spans) <= _MOST_SPANS_SHOWN
        return as_argument([*self.items, *(spans if is_short else [MISSING])])


def exclusion_of(exclude: Any, index: pd.Index) -> Exclusion:
    """What the user passed as ``exclude``, checked against the table's rows."""
    if isinstance(exclude, Exclusion):
        return exclude.within(index)
    if exclude is None:
        return Exclusion()
    items = dict.fromkeys(map(_spelled, as_list(exclude)))
    for item in items.keys() - {MISSING}:
        if not _touches(index, item):
            rows = span(index.unique().sort_values() if has_dates(index) else index)
            raise DataError(f"exclude: {item} is outside the sample, which runs {rows}.")
    return Exclusion(tuple(items))


def exclusion_note(spans: list[str]) -> list[str]:
    """What a model says of the spans that it left out, if there are any."""
    note = f"Excluded, on the left of an equation and as a lag: {abridged(spans, 'span')}."
    return [note] if spans else []


def spans_of(index: pd.Index, rows: Array) -> list[str]:
    """Each stretch of these neighbouring positions, as a date or a span."""
    stretches = np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1) if len(rows) else []
    ends = ([date_label(index[row]) for row in each[[0, -1]]] for each in stretches)
    return ["..".join(dict.fromkeys(pair)) for pair in ends]


def spans_among(index: pd.Index, dates: Any) -> list[str]:
    """Some of the dates of an index, which may repeat them, as spans that cover no others."""
    labels = index.unique()
    labels = labels.sort_values() if has_dates(labels) or labels.dtype.kind in "iu" else labels
    return spans_of(labels, np.flatnonzero(labels.isin(dates)))


def as_argument(items: list[str]) -> str:
    """``exclude="2020Q2"``, or with a list."""
    quoted = [f'"{item}"' for item in dict.fromkeys(items)]
    return f"exclude={quoted[0]}" if len(quoted) == 1 else f"exclude=[{', '.join(quoted)}]"


def _spelled(item: Any) -> str:
    if isinstance(item, bool | np.bool_ | list | tuple | dict | slice) or pd.isna(item) is True:
        raise DataError(
            "exclude takes a date, a span such as '2020-03..2020-12', a list of these, or "
            f"'missing', not {item!r}."
        )
    if isinstance(item, float) and item.is_integer():
        item = int(item)
    text = date_label(pd.Timestamp(item) if isinstance(item, np.datetime64) else item).strip()
    return MISSING if text.lower() == MISSING else text


def _ends(item: str) -> tuple[str | None, str | None]:
    first, dots, last = (part.strip() for part in item.partition(".."))
    if not (first or last):
        raise DataError(f"exclude: '{item}' names no date. Write a span as 'first..last'.")
    return first or None, (last if dots else first) or None


def _inside(index: pd.Index, first: str | None, last: str | None) -> Array:
    if index.dtype.kind in "iu":
        labels = index.to_numpy()
        return (labels >= _row_label(first, -np.inf)) & (labels <= _row_label(last, np.inf))
    try:
        if has_dates(index):
            return rows_between(index, first, last)
        labels = index.unique()
        return np.asarray(index.isin(labels[rows_between(labels, first, last)]))
    except DataError as fault:
        raise DataError(f"exclude: {str(fault).partition(': ')[2]}") from None


def _row_label(text: str | None, otherwise: float) -> float:
    if text is not None and not text.lstrip("-").isdecimal():
        raise DataError(f"exclude: the data have no dates, so give row labels, not '{text}'.")
    return otherwise if text is None else int(text)


def _touches(index: pd.Index, item: str) -> bool:
    """Whether a span overlaps the time from the first row to the last, be its own rows absent."""
    first, last = _ends(item)
    begun, unfinished = _inside(index, first, None), _inside(index, None, last)
    if not (begun & unfinished).any() and first and last and _inside(index, last, first).any():
        raise DataError(f"exclude: the span {item} ends before it starts.")
    return bool(begun.any() and unfinished.any())
