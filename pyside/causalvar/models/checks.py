"""Refusing designs that cannot be fitted, in the user's own column names."""

from collections import Counter

import numpy as np

from causalvar.core import limits
from causalvar.core.errors import DataError, counted, listed, warn
from causalvar.data.sample import Sample
from causalvar.models.design import Design

# The share of a column's length that the columns before it must leave unexplained.
SINGULAR = 1e-9
_NEARLY_SINGULAR = 1e-5


def most_lags(sample: Sample) -> int:
    """The most lags that leave ``sigma`` of full rank; negative if not even none do."""
    rows, k = sample.values.shape
    return (rows - len(sample.term_labels) - k) // (k + 1)


def checked_design(sample: Sample, lags: int) -> tuple[Design, list[str]]:
    """The design of a VAR that can be fitted, with notes on one that barely can."""
    rows, k = sample.values.shape
    if lags > (most := most_lags(sample)):
        way_out = f"At most {counted(most, 'lag')} fit" if most >= 0 else "No model fits"
        needed = lags * (k + 1) + len(sample.term_labels) + k
        raise DataError(
            f"too few rows: {counted(k, 'variable')} with {counted(lags, 'lag')} need {needed}, "
            f"and the data have {rows}. {way_out}; add rows or leave variables out."
        )
    limits.within_limit(k * lags + len(sample.term_labels), limits.REGRESSORS, "regressors")
    design = Design(sample=sample, lags=lags)
    if twice := [label for label, count in Counter(design.labels).items() if count > 1]:
        raise DataError(f"two regressors would be labelled {listed(twice)}. Rename the column.")
    return design, singularity_notes(design)


def singularity_notes(design: Design) -> list[str]:
    """Raise if some columns are collinear, and warn if they nearly are."""
    pivots = np.abs(np.diag(design.factor))
    weak = np.flatnonzero(pivots < _NEARLY_SINGULAR)
    if not len(weak):
        return []
    column = weak[0]
    weights = np.linalg.solve(design.factor[:column, :column], design.factor[:column, column])
    involved = [*np.flatnonzero(np.abs(weights) > 1e-4), column]
    names = listed(design.labels[each] for each in involved)
    if pivots[column] < SINGULAR:
        raise DataError(f"{names} are collinear. Leave one out.")
    return [warn(f"{names} are nearly collinear.")]
