"""A category's dummies, when some of its levels occur only in the rows that serve as lags."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from causalvar.core.errors import abridged
from causalvar.core.types import Array
from causalvar.data.sample import TRENDS, Sample
from causalvar.models.base.design import Design


def without_spent_levels(sample: Sample, lags: int) -> tuple[Sample, list[str]]:
    """Without the dummies of levels that have no equation; the next level replaces a lost base."""
    if len(sample.exog_names) < 2 or sample.exog_lags or not lags:
        return sample, []
    used, spent = sample.exog[Design(sample=sample, lags=lags).at()], []
    for columns in _categories(sample.exog):
        left = [column for column in columns if used[:, column].any()]
        spent += [column for column in columns if column not in left]
        had_base = not sample.exog[:, columns].any(axis=1).all()
        if had_base and "const" in TRENDS[sample.trend] and used[:, left].any(axis=1).all():
            spent.append(left[0])
    if not spent:
        return sample, []
    names = tuple(name for place, name in enumerate(sample.exog_names) if place not in spent)
    shown = abridged([f"'{sample.exog_names[place]}'" for place in spent], "column")
    note = (
        f"Left out: {shown}. Some levels of these dummies occur only in the rows that serve as "
        "lags, and the others count from the first level that remains."
    )
    exog = np.ascontiguousarray(np.delete(sample.exog, spent, axis=1))
    return dataclasses.replace(sample, exog_names=names, exog=exog), [note]


def _categories(exog: Array) -> Iterator[list[int]]:
    """Each stretch of several columns of zeros and ones, in which no row has two ones."""
    is_dummy = ((exog == 0) | (exog == 1)).all(axis=0) & exog.any(axis=0)
    start = 0
    while start < len(is_dummy):
        stop, taken = start, np.zeros(len(exog))
        while stop < len(is_dummy) and is_dummy[stop] and not taken @ exog[:, stop]:
            stop, taken = stop + 1, taken + exog[:, stop]
        if stop > start + 1:
            yield list(range(start, stop))
        start = max(stop, start + 1)
