"""Numbers that are no measurements: codes for a missing value, and labels of rows."""

import itertools
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list
from causalvar.core.errors import DataError, abridged, counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.io import numbers
from causalvar.io.dates.column import parse_dates
from causalvar.io.dates.counts import counts_time
from causalvar.io.dates.frequency import coverage
from causalvar.io.dates.naming import is_time_name
from causalvar.io.names import match_columns

# The codes of each column, by its name; None stands for every column.
Codes: TypeAlias = dict[str | None, list[float]]

# Runs of nines and the like, the ends of integer types, and the fill values of climate files.
_USUAL_CODE = re.compile(
    r"-?9[9.]*[6-9]|-9|-?(?:777+|888+|1234567\d*|3276[78]|65535|214748364[78])|-?[\d.]+e\+[2-9]\d+"
)
_ID_NAME = re.compile(
    r"(?i:(?:^|[\W_])(?:id|code|series|variable|unit|country|region|group|trial|subject|firm)$)"
    r"|[a-z]I[Dd]$"
)
_MOST_CODES = 3
_ENDS = sorted(itertools.product(range(_MOST_CODES + 1), repeat=2), key=sum)[:0:-1]
# With fewer distinct values, as in a dummy or a rare shock, nothing is far from the rest.
_FEWEST_VALUES = 8
# A code lies this many ranges of the other values away from them; a usual code need not.
_FAR, _FAR_IF_USUAL = 2.0, 1.0
# Or it is entered and left by jumps of this many times the largest other step.
_JUMP = 5.0


def declared(missing: Any) -> tuple[Codes, frozenset[str]]:
    """The numbers and words of ``missing=``. A shell or R may give numbers as text."""
    by_name = missing if isinstance(missing, Mapping) else {None: missing}
    values: Codes = {}
    words = set()
    for name, codes in by_name.items():
        for code in [] if codes is None else as_list(codes):
            if isinstance(code, bool) or not isinstance(code, str | Real):
                raise DataError(f"missing must be numbers or words, not {code!r}.")
            text = str(code).strip()
            if numbers.is_number(text):
                readings = (numbers.to_number(text, mark) for mark in ".,")
                value = next(each for each in readings if each is not None)
                values.setdefault(None if name is None else str(name), []).append(value)
            else:
                words.add(text.casefold())
    return values, frozenset(words)


def blank_codes(frame: pd.DataFrame, declared: Codes, notes: list[str]) -> None:
    """Put NaN for the numbers that ``missing=`` declares, in a table of our own."""
    found: dict[str, int] = {}
    known = list(frame.columns)
    for typed, codes in declared.items():
        # Stata and others keep -99.99 in single precision.
        with np.errstate(over="ignore"):
            alike = [*codes, *np.array(codes, dtype=np.float32)]
        for name in known if typed is None else match_columns([typed], known, "missing"):
            if (coded := frame[name].isin(alike)).any():
                frame[name] = frame[name].mask(coded)
                found[name] = found.get(name, 0) + int(coded.sum())
    if found:
        shown = [f"{counted(count, 'value')} of '{name}'" for name, count in found.items()]
        notes.append(f"Read as missing, as declared: {abridged(shown, 'column')}.")
    elif declared:
        notes.append("No value equals a number in missing=.")


def doubts(values: Array, names: Sequence[str], k: int) -> list[str]:
    """Warn of codes and labels in ``[row, column]``, where the first ``k`` are endogenous."""
    notes = code_notes(values, names)
    if len(values) < _FEWEST_VALUES:
        return notes
    first = np.where(np.isfinite(values[:2]), values[:2], 0)
    may_label = (first % 0.5 == 0).all(axis=0) | (abs(first - 1950) < 150).all(axis=0)
    for place in np.flatnonzero(may_label).tolist():
        name, column = names[place], values[:, place]
        column = column[np.isfinite(column)]
        if len(column) < _FEWEST_VALUES:
            continue
        whole = not (column % 1).any()
        if place >= k:
            if whole and (levels := _cycle(column)) > 2:
                notes.append(
                    f"'{name}' runs through {levels} values in turn, and gets one slope. For "
                    "dummies, make it a category (a factor in R), or use season=."
                )
        elif (whole and counts_time(name, column)) or _spells_dates(column):
            notes.append(
                warn(
                    f"'{name}' seems to count time, yet is among the variables. Name it 'date' if "
                    "it holds dates; else sort the rows by it and leave it out."
                )
            )
        elif whole and _labels_rows(name, column):
            text = (
                f"'{name}' labels the rows, as a category or the id of a series does, yet is "
                f"among the variables. If the table stacks units, give by={name!r}; if it "
                "stacks series, put them side by side; else leave the column out."
            )
            notes.append(warn(Note(text, "perhaps_a_panel")))
    return notes


def code_notes(values: Array, names: Sequence[str]) -> list[str]:
    """Warn of each column that seems to hold a code for a missing value."""
    if len(values) <= _FEWEST_VALUES:
        return []
    ends = np.stack([np.fmin.reduce(values), np.fmax.reduce(values)])
    suspect = (np.count_nonzero(values == ends[:, None], axis=1) > 1).any(axis=0)
    for place, pair in enumerate(ends.T.tolist()):
        if not suspect[place] and any(map(_is_usual, pair)):
            suspect[place] = True
    notes = []
    for place in np.flatnonzero(suspect).tolist():
        column = values[:, place][np.isfinite(values[:, place])]
        if codes := _codes_in(column):
            coded, shown = np.isin(column, codes), [_written(code) for code in codes]
            rest = column[~coded]
            option = shown[0] if len(shown) == 1 else f"[{', '.join(shown)}]"
            notes.append(
                warn(
                    f"'{names[place]}' is {listed(shown, 'or', quote=False)} in "
                    f"{counted(int(coded.sum()), 'row')}, far from its other values "
                    f"({rest.min():.4g} to {rest.max():.4g}). If that stands for a missing value, "
                    f"read the file with missing={option}, or put NaN in its place."
                )
            )
    return notes


def _written(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _is_usual(value: float) -> bool:
    return abs(value) >= 9 and _USUAL_CODE.fullmatch(_written(value)) is not None


def _codes_in(column: Array) -> list[float]:
    """The most values at the two ends that all stand apart from the others."""
    distinct, counts = np.unique(column, return_counts=True)
    if len(distinct) <= _FEWEST_VALUES:
        return []
    # Nearly every column has no wide gap at all, and a code that is entered by jumps repeats.
    is_wide = np.diff(distinct).max() > (distinct[-1] - distinct[0]) / 4 or distinct[0] <= -99
    for low, high in _ENDS if is_wide else _ENDS[-2:]:
        stop = len(distinct) - high
        if stop - low < _FEWEST_VALUES:
            continue
        least, most = distinct[low], distinct[stop - 1]
        for place in (*range(low), *range(stop, len(distinct))):
            value, repeated = distinct[place], counts[place] > 1
            ranges = max(least - value, value - most) / (most - least)
            if _is_usual(value):
                apart = ranges > (_FAR_IF_USUAL if repeated else _FAR) or value <= -99 < 0 <= least
            else:
                apart = repeated and ranges > _FAR
            if not (apart or (repeated and low + high == 1 and _jumps_to(value, column))):
                break
        else:
            return [*distinct[:low], *distinct[stop:]]
    return []


def _jumps_to(value: float, column: Array) -> bool:
    """Whether a series that otherwise creeps, such as a price level, leaps to a value."""
    at, steps = column == value, np.abs(np.diff(column))
    ordinary = steps[~at[1:] & ~at[:-1]]
    if np.count_nonzero(ordinary) < 20:
        return False
    return bool(steps[at[1:] != at[:-1]].min() > _JUMP * ordinary.max())


def _spells_dates(column: Array) -> bool:
    """Whether numbers such as 199001, a Unix time or 1 to N fill a calendar, once or in copies."""
    distinct, times = np.unique(column, return_counts=True)
    if len(distinct) < _FEWEST_VALUES or np.ptp(times):
        return False
    if distinct[0] < 1600:
        return len(distinct) > times[0] and bool((np.diff(distinct) == 1).all())
    try:
        dates = parse_dates([_written(value) for value in distinct[:5000]])
    except DataError:
        return True
    return dates is not None and dates.is_unique and coverage(dates) > 0.9


def is_id_name(name: str) -> bool:
    """Whether a column's name says that it tells series or units apart."""
    return _ID_NAME.search(name) is not None


def _cycle(column: Array) -> int:
    """How many values a column runs through, again and again; else 0."""
    levels = len(np.unique(column))
    repeats = 1 < levels <= len(column) / 3 and (column[levels:] == column[:-levels]).all()
    return levels if repeats else 0


def stacks_units(name: str, column: Array) -> bool:
    """Whether a column of whole numbers seems to say which unit each row belongs to."""
    is_whole = (
        len(column) >= _FEWEST_VALUES and np.isfinite(column).all() and not (column % 1).any()
    )
    # Seasons and their dummies come in turn, too.
    is_season = is_time_name(name) or np.isin(column, (0, 1)).all()
    return bool(is_whole and not is_season and _labels_rows(name, column))


def _labels_rows(name: str, column: Array) -> bool:
    """Whether values come in turn, or in one block each. A step dummy is a variable."""
    sizes = np.unique(column, return_counts=True)[1]
    in_blocks = len(sizes) == 1 + np.count_nonzero(np.diff(column)) and len(sizes) > 1
    if in_blocks and sizes.min() >= 3:
        is_dummy = set(column[[0, -1]]) == {0, 1} and len(sizes) == 2
        even = sizes.min() > sizes.max() / 2
        return is_id_name(name) or bool(even and not is_dummy)
    return _cycle(column) > 0
