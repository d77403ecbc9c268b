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
_NAME = "Test of shared shocks, in the direction that shows most"
_NULL = "the units' errors are independent"


def dependence_test(
    resid: Array, unit_of: Array, date_of: Array, *, time_effects: bool = False
) -> Test:
    """Whether residuals ``[row, column]`` of one date move together across units.

    The columns are made uncorrelated, and each unit's values become normal scores, so that neither
    their size nor their tails matter. If units are independent, the dates' squared sums add up to
    about the sum of squares. That is tested with equal weights, unless time effects have made the
    sums zero; and in the later dates with the loadings that the earlier ones show, which finds a
    shock that moves units apart. Of these tests, for each column and for all together, the one
    with the least p-value is reported, with Bonferroni's correction.
    """
    units, dates = Grouping(unit_of).of, Grouping(date_of).of
    columns, kinds = _uncorrelated(resid).T, []
    if not time_effects:
        kinds.append([_sums(_normal_scores(each, units), dates) for each in columns])
    if (later := dates > np.median(dates)).any():
        kinds.append([_by_loading(each, units, dates, later, time_effects) for each in columns])
    cases = [sums for kind in kinds for sums in (*kind, np.sum(kind, axis=0))]
    tests = [_chi_square(*sums) for sums in cases] or [_chi_square(0.0, 0.0, 0.0)]
    least = min(tests, key=lambda test: (test.pvalue, -test.statistic))
    return dataclasses.replace(least, pvalue=min(1.0, len(tests) * least.pvalue))


def _uncorrelated(resid: Array) -> Array:
    """By the symmetric root, which depends on neither the columns' order nor their units."""
    lengths = np.linalg.norm(resid, axis=0)
    left, _, right = np.linalg.svd(resid / np.where(lengths > 0, lengths, 1), full_matrices=False)
    return left @ right


def _by_loading(column: Array, units: Array, dates: Array, later: Array, centred: bool) -> Array:
    early = _normal_scores(column[~later], units[~later])
    loadings = _loadings(early, units[~later], dates[~later], units.max() + 1)[units[later]]
    own = dates[later] - dates[later].min()
    loadings -= (np.bincount(own, loadings) / np.bincount(own))[own]
    return _sums(loadings * _normal_scores(column[later], units[later]), own, centred=centred)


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


def _sums(scores: Array, dates: Array, *, centred: bool = False) -> Array:
    """The total of the dates' squared sums, with its mean and variance if signs fall by chance.

    Residuals that were ``centred`` by date have smaller squares than their sums suggest.
    """
    sizes, squares = np.bincount(dates), np.bincount(dates, scores**2)
    total = np.bincount(dates, scores) ** 2 * (1 - centred / sizes)
    variance = 2 * (squares**2 - np.bincount(dates, scores**4))
    return np.array([total, squares, variance])[:, sizes > 1].sum(axis=1)


def _chi_square(total: float, mean: float, variance: float) -> Test:
    """Satterthwaite's approximation: the multiple of a chi-square that has these two moments."""
    if not variance > 0:
        return make_test(_NAME, _NULL, 0.0, 0)
    df = int(2 * mean**2 / variance)
    return make_test(_NAME, _NULL, df * total / mean, df)


def shared_variables(sample: Sample) -> list[str]:
    """The variables that are the same in all units at each date."""
    _, first, date_of = np.unique(sample.date_of, return_index=True, return_inverse=True)
    if len(first) == len(date_of):
        return []
    alike = (sample.values == sample.values[first[date_of]]).all(axis=0)
    return [name for name, same in zip(sample.names, alike, strict=True) if same]
