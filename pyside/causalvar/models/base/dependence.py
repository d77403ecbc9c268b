"""The test that the units of a panel share no shocks."""

import dataclasses

import numpy as np
from scipy import special

from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.models.base.effects import Grouping

# So strict that independent units hardly ever fail, and keep the usual bands.
LEVEL = 1e-4
_POWER_STEPS = 12
_NAME = "Test of shared shocks, for the strongest case among the variables"
_NULL = "the units' errors are independent"


def dependence_test(
    resid: Array, unit_of: Array, date_of: Array, *, time_effects: bool = False
) -> Test:
    """Whether residuals ``[row, column]`` of one date move together across units.

    Each unit's residuals become normal scores, so that neither their size nor their tails matter.
    A date's squared sum, over its sum of squares, is then about chi-square with one degree of
    freedom, however the variance changes over time. The test adds these up twice: with equal
    weights, unless time effects have made those sums zero; and in the later dates with the
    loadings that the earlier ones show, which finds a shock that moves units apart. The column
    with the least p-value is reported, with Bonferroni's correction.
    """
    units, dates = Grouping(unit_of).of, Grouping(date_of).of
    later = dates > np.median(dates)
    tests = []
    for column in resid.T:
        alike = 0.0, 0
        if not time_effects:
            alike = _squared_sums(_normal_scores(column, units), dates, centred=False)
        apart = 0.0, 0
        if later.any():
            early = _normal_scores(column[~later], units[~later])
            loadings = _loadings(early, units[~later], dates[~later], units.max() + 1)[units[later]]
            own = np.unique(dates[later], return_inverse=True)[1]
            loadings -= (np.bincount(own, loadings) / np.bincount(own))[own]
            scores = loadings * _normal_scores(column[later], units[later])
            apart = _squared_sums(scores, own, centred=time_effects)
        tests.append(make_test(_NAME, _NULL, alike[0] + apart[0], alike[1] + apart[1]))
    least = min(tests, key=lambda test: (test.pvalue, -test.statistic))
    return dataclasses.replace(least, pvalue=min(1.0, len(tests) * least.pvalue))


def _normal_scores(values: Array, units: Array) -> Array:
    order, sizes = np.lexsort([values, units]), np.bincount(units)
    ranks = np.empty(len(values))
    ranks[order] = np.arange(len(values)) - (sizes.cumsum() - sizes)[units[order]]
    return special.ndtri((ranks + 1) / (sizes[units] + 1))


def _loadings(scores: Array, units: Array, dates: Array, count: int) -> Array:
    """Each unit's loading on the first principal component, by the power method."""
    factor = np.bincount(dates, scores**3)
    for _ in range(_POWER_STEPS):
        loadings = np.bincount(units, scores * factor[dates], count)
        loadings /= np.abs(loadings).max() or 1.0
        factor = np.bincount(dates, scores * loadings[units])
    return loadings


def _squared_sums(scores: Array, dates: Array, *, centred: bool) -> tuple[float, int]:
    """The chi-square statistic and its dates. Scores that were ``centred`` by date are smaller."""
    sizes, squares = np.bincount(dates), np.bincount(dates, scores**2)
    used = (sizes > 1) & (squares > 1e-20)
    ratios = np.bincount(dates, scores)[used] ** 2 / squares[used]
    return float(ratios @ (1 - centred / sizes[used])), int(used.sum())


def shared_variables(sample: Sample) -> list[str]:
    """The variables that are the same in all units at each date."""
    _, first, date_of = np.unique(sample.date_of, return_index=True, return_inverse=True)
    if len(first) == len(date_of):
        return []
    alike = (sample.values == sample.values[first[date_of]]).all(axis=0)
    return [name for name, same in zip(sample.names, alike, strict=True) if same]
