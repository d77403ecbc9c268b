"""Labels that count time without being dates: whether they vouch for the order of the rows."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.core.errors import warn
from causalvar.core.types import Array
from causalvar.io.dates.cell import fold
from causalvar.io.dates.naming import is_time_name
from causalvar.io.dates.wording import lone_parts

_YEAR = re.compile(r"(?<![0-9])(?:1[6-9]|20)[0-9]{2}(?![0-9])|^(?:19|20)[0-9]{2}(?=[0-9]{1,10}$)")
_DIGITS = re.compile(r"[0-9]+")
_ROUND = re.compile("mon|quart|qtr|week|day|hour|minute|second")
_MOST_LABELS = 5000
_WAY_OUT = "Sort the rows by time, oldest first, or give them dates such as 2008Q1 or 2008-01-31."


def counts_time(name: str, values: Array) -> bool:
    """Whether numbers under a name such as ``time`` run one way, or are a run in any order."""
    if not is_time_name(name) or len(values) < 3 or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    if (steps > 0).all() or (steps < 0).all():
        return not (values % 1).any() or _is_even(steps)
    distinct, times = np.unique(values, return_counts=True)
    if len(distinct) < 3 or not _is_even(np.diff(distinct)):
        return False
    if times.max() == 1:
        return True
    # Months of the year come round by nature; any other count that does has been stacked.
    comes_round = _ROUND.search(fold(name)) and distinct[-1] <= 366
    return not comes_round and (not np.ptp(times) or bool(np.mean(np.abs(steps) <= 1) > 0.8))


def look_like_dates(names: Sequence[str]) -> bool:
    """Whether nearly all of the names of columns hold a year, in any words."""
    years = [int(found[0]) for name in names if (found := _YEAR.search(fold(name)))]
    if len(years) >= max(4, 0.7 * len(names)):
        return len(set(years)) > 1 or len(years) >= 12
    # A short year, or one of another era, stays for four or twelve names and then moves by one.
    digits = [_DIGITS.findall(name) for name in names[-1000:] if not name.isdigit()]
    for end in (0, -1):
        field = np.array([int(each[end]) for each in digits if each and 1 < len(each[end]) < 4])
        moves = np.flatnonzero(steps := np.diff(field))
        steady = set(steps[moves] % 100) in ({1}, {99}) and set(np.diff(moves)) in ({4}, {12})
        if steady and len(field) > 0.7 * len(names[-1000:]):
            return True
    return False


def _is_even(steps: Array) -> bool:
    return bool(np.ptp(steps) <= 0.2 * np.abs(steps).min())


def _disorder(keys: Array) -> str | None:
    """How numbers that should rise, or at least not fall, fail to."""
    steps = np.diff(keys)
    if (steps >= 0).all():
        return None
    return "run backwards" if (steps <= 0).all() else "are out of order"


def label_notes(labels: pd.Index, what: str = "The row labels") -> list[str]:
    """Warn if rows without dates have labels that repeat, fall, are shuffled or skip."""
    if len(labels) < 3 or (isinstance(labels, pd.RangeIndex) and labels.step > 0):
        return []
    if isinstance(labels, pd.MultiIndex):
        return _level_notes(labels, what)
    if labels.dtype.kind not in "iuf":
        return text_notes([str(label) for label in labels], what, str(labels.name or ""))
    keys = labels.to_numpy(dtype=float, na_value=np.nan)
    if not labels.is_unique:
        return [_repeated(what, labels[labels.duplicated()][0])]
    if found := _disorder(keys):
        mend = "If the rows are in order of time, drop the labels (reset_index in pandas)."
        return [_warning(what, found, labels[0], labels[-1], f"{_WAY_OUT} {mend}")]
    steps = np.diff(keys)
    if steps.max() > 1.5 * steps.min() and (steps.min() == 1 or is_time_name(str(labels.name))):
        row = int(np.argmax(steps > 1.5 * steps.min()))
        return [
            warn(
                f"{what} skip from {labels[row]} to {labels[row + 1]}. If rows were dropped, the "
                "lags join periods that are not neighbours."
            )
        ]
    return []


def unit_notes(count: pd.Index, units: Array) -> list[str]:
    """Say that a count of time was left out of a long table; warn if it faults a unit."""
    what = f"Within a unit, the values of '{count.name}'"
    rows = pd.Series(units).groupby(units, sort=False).indices.values()
    doubts = next(filter(None, (label_notes(count[own], what) for own in rows)), [])
    return [f"Left out, as only numbering the rows: '{count.name}'.", *doubts]


def _level_notes(labels: pd.MultiIndex, what: str) -> list[str]:
    if not labels.is_unique:
        return [_repeated(what, labels[labels.duplicated()][0])]
    levels = [labels.get_level_values(place) for place in range(labels.nlevels)]
    varied = [level for level in levels if level.nunique() > 1]
    if len(varied) == 1:
        return label_notes(varied[0], what)
    # Years with their seasons rise together; a unit beside a count of time starts it again.
    if is_time_name(str(varied[0].name)) or all(_YEAR.search(str(x)) for x in varied[0].unique()):
        return text_notes([" ".join(map(str, row)) for row in zip(*varied, strict=True)], what, "")
    return [_repeated(what, varied[-1][varied[-1].duplicated()][0])]


def text_notes(texts: Sequence[str], what: str, name: str) -> list[str]:
    """Warn if words that hold years, a count or the names of months are not in order of time."""
    if len(texts) > _MOST_LABELS:  # any disorder shows in an even sample, or in a repeat
        labels = pd.Index(texts)
        if labels.nunique() > _MOST_LABELS:
            again = labels[labels.duplicated()][:1].tolist()
            texts = [*texts[:: len(texts) // 1000], *again, *again]
    folded = [fold(text) for text in texts]
    keys = _keys(folded) if len(set(folded)) > 2 else None
    if keys is None:
        if len(set(folded)) > max(2, len(texts) / 20) and is_time_name(name):
            unknown = f"{what}, such as '{texts[0][:40]}', are not understood as dates"
            return [f"{unknown}. The rows are taken to run from the oldest to the newest."]
        return []
    kind, numbers = keys
    if kind == "cycle":
        steps = np.diff(numbers) % numbers.max()
        if np.ptp(steps) == 0 and steps[0] <= numbers.max() / 2:
            return []
        found: str | None = "run backwards" if np.ptp(steps) == 0 else "are out of order"
    elif len(set(folded)) < len(folded) and (kind == "count" or _disorder(numbers)):
        labels = pd.Index(texts)
        return [_repeated(what, labels[pd.Index(folded).duplicated()][0])]
    else:
        found = _disorder(numbers)
    return [_warning(what, found, texts[0], texts[-1], _WAY_OUT)] if found else []


def _keys(texts: list[str]) -> tuple[str, Array] | None:
    """A number for each label that should rise with time, and its kind."""
    years = [int(found[0]) for text in texts if (found := _YEAR.search(text))]
    if len(years) > 0.9 * len(texts) and len(set(years)) > 1:
        return "year", np.array(years)
    seasons = [_YEAR.sub("", text).strip(" ,-/") for text in texts[:5000]]
    # Without a year, only names that come round again are surely those of seasons.
    comes_round = len(set(seasons)) < len(seasons) / 2 and len(set(seasons)) in (4, 12)
    parts = lone_parts(seasons) if comes_round else {}
    if all(season in parts for season in seasons):
        cycle = np.array([int(parts[season][1:]) for season in seasons])
        if np.diff(cycle).all():
            return "cycle", cycle
    digits = [_DIGITS.findall(text) for text in texts]
    if len({len(each) for each in digits}) != 1 or not 0 < len(digits[0]) < 8:
        return None
    fields = np.array([[float(number[:15]) for number in each] for each in digits])
    # The field that changes least often is the longest unit, as the year is in 31.12.99.
    changes = np.count_nonzero(np.diff(fields, axis=0), axis=0)
    order = [place for place in np.argsort(changes, kind="stable") if changes[place]]
    if not order:
        return None
    ranks = np.unique(fields[:, order], axis=0, return_inverse=True)[1].ravel()
    shapes = len({_DIGITS.sub("0", text) for text in texts})
    if shapes == 1 and len(set(ranks)) > max(12, len(texts) / 10):
        return "count", ranks
    return ("count", ranks) if len(set(texts)) == len(texts) and shapes <= 24 else None


def _warning(what: str, found: str, first: object, last: object, way_out: str) -> str:
    return warn(
        f"{what} {found} (from '{first}' to '{last}'), but are not dates that can be sorted, so "
        f"the rows were left as they are, and time may not run forwards. {way_out}"
    )


def _repeated(what: str, label: object) -> str:
    return warn(
        f"{what} are repeated (first '{label}'), as if tables were stacked, and the lags would "
        "run from one into the next. Keep one, name the column of units in by=, or, if time does "
        "run on, number the rows anew (reset_index in pandas)."
    )
