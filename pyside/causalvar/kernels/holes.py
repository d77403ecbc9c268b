"""A draw of a VAR's unobserved values from their banded precision (Chan, Poon and Zhu 2023)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from causalvar.core.types import Array
from causalvar.kernels.compile import fast_kernel

# The precision with which an aggregate is imposed, on values whose errors have a size near 1.
_BINDING = 1e8


class Holes(NamedTuple):
    """The n unobserved cells of a table ``[N, K]``, row by row.

    Attributes
    ----------
    cells : ndarray
        Each one's place in the flat table.
    before : ndarray
        ``[N + 1]``: how many lie before each row.
    first : ndarray
        For each, the first hole with which it shares an equation or an aggregate.
    prior_mean, prior_precision : ndarray
        Their own prior. The precision is 0 but in the rows that only serve as lags.
    members, weights : ndarray
        ``[aggregate, term]``: its holes in order, and their weights, which end in zeros if it is
        short. The first that has the largest weight belongs to no other aggregate.
    totals : ndarray
        The observed aggregates.
    """

    cells: Array
    before: Array
    first: Array
    prior_mean: Array
    prior_precision: Array
    members: Array
    weights: Array
    totals: Array


@fast_kernel
def draw_holes(
    random: Generator,
    table: Array,
    holes: Holes,
    positions: Array,
    loadings: Array,
    shocks: Array,
    precisions: Array,
) -> None:
    """Draw the holes of ``table`` anew, in place.

    The equations of the rows ``positions`` now have the independent errors ``shocks`` ``[T, K]``,
    with ``precisions`` ``[1 or K, T]``. ``loadings`` ``[(p + 1) K, K]`` says how these change with
    each cell of the p + 1 rows up to their own.
    """
    values, cells, first = table.ravel(), holes.cells, holes.first
    count, k = len(cells), table.shape[1]
    lags, last = len(loadings) // k - 1, 0
    for i in range(count):
        last = max(last, i - first[i])
    # Row i of the precision, up to its diagonal, ends in column ``last``.
    band, change = np.zeros((count, last + 1)), np.empty(count)
    for i in range(count):
        band[i, last] = holes.prior_precision[i]
        change[i] = holes.prior_precision[i] * (holes.prior_mean[i] - values[cells[i]])

    shared, products, weighted = len(precisions) == 1, loadings @ loadings.T, np.empty(k)
    for t, row in enumerate(positions):
        corner, start = (row - lags) * k, holes.before[row - lags]
        for i in range(start, holes.before[row + 1]):
            own, slope = cells[i] - corner, 0.0
            for shock in range(k):
                weighted[shock] = loadings[own, shock] * precisions[0 if shared else shock, t]
                slope += weighted[shock] * shocks[t, shock]
            change[i] -= slope
            entries, others = band[i, last - i + start :], cells[start : i + 1]
            if shared:
                for j in range(len(others)):
                    entries[j] += precisions[0, t] * products[own, others[j] - corner]
            else:
                for j in range(len(others)):
                    entries[j] += _dot(weighted, loadings[others[j] - corner])

    for each in range(len(holes.totals)):
        members, weights = holes.members[each], holes.weights[each]
        gap = _gap(values, holes, each)
        for a, i in enumerate(members):
            change[i] += _BINDING * weights[a] * gap
            for b in range(a + 1):
                band[i, last - i + members[b]] += _BINDING * weights[a] * weights[b]

    _draw_banded(random, band, first, change)
    for i in range(count):
        values[cells[i]] += change[i]
    # What little is left of each gap goes to a cell that moves no other aggregate.
    for each in range(len(holes.totals)):
        own = holes.weights[each].argmax()
        gap = _gap(values, holes, each)
        values[cells[holes.members[each, own]]] += gap / holes.weights[each, own]


@fast_kernel
def _gap(values: Array, holes: Holes, aggregate: int) -> float:
    gap = holes.totals[aggregate]
    for term, hole in enumerate(holes.members[aggregate]):
        gap -= holes.weights[aggregate, term] * values[holes.cells[hole]]
    return gap


@fast_kernel
def _dot(left: Array, right: Array) -> float:
    total = 0.0
    for place in range(len(left)):
        total += left[place] * right[place]
    return total


@fast_kernel
def _draw_banded(random: Generator, band: Array, first: Array, linear: Array) -> None:
    """Turn ``linear`` into a normal draw with the precision P in ``band``, and mean P^-1 linear.

    ``band`` becomes the Cholesky factor, with its diagonal inverted.
    """
    last = band.shape[1] - 1
    for i in range(len(band)):
        own, here = first[i], last - i
        for j in range(own, i + 1):
            entry, there = band[i, here + j], last - j
            for place in range(max(own, first[j]), j):
                entry -= band[i, np.uintp(here + place)] * band[j, np.uintp(there + place)]
            band[i, here + j] = entry * band[j, last] if j < i else 1 / math.sqrt(entry)
        for j in range(own, i):
            linear[i] -= band[i, here + j] * linear[j]
        linear[i] *= band[i, last]
    for i in range(len(band) - 1, -1, -1):
        linear[i] = drawn = (linear[i] + random.standard_normal()) * band[i, last]
        for j in range(first[i], i):
            linear[j] -= band[i, last - i + j] * drawn
