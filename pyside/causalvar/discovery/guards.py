"""The six misspecification tests that guard a reduction (Krolzig 2003, table 5)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import special

from causalvar.core import limits
from causalvar.core.types import Array
from causalvar.models.design import Design

TESTS = ("chow_half", "chow_end", "normality", "autocorrelation", "arch", "heteroskedasticity")
_LAGS = 4
# The fewest degrees of freedom with which a test is made.
_FEWEST, _FEWEST_FOR_SQUARES = 5, 10


class Guards:
    """The tests of any regression among a design's columns, on its weighted rows."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.chow_rows = (design.nobs // 2, design.nobs - design.nobs // 10)

    @cached_property
    def columns(self) -> Array:
        """``[column, t]``: Z less its shift, weighted, in columns of length 1."""
        design = self.design
        limits.within_limit(
            design.nobs * len(design.labels), limits.CELLS, "rows times regressors in a reduction"
        )
        rows = (design.rows() - design.shift) * design.root_weights / design.scale
        return np.ascontiguousarray(rows.T)

    def pvalues(self, active: Array, target: int) -> Array:
        """Each test's p-value for one column on the active ones; NaN if the rows are too few."""
        return np.array(list(self._each(active, target, np.ones(len(TESTS), dtype=bool))))

    def passes(self, active: Array, target: int, tests: Array, level: float) -> bool:
        """Whether none of the marked tests rejects."""
        return not any(pvalue < level for pvalue in self._each(active, target, tests))

    def _each(self, active: Array, target: int, tests: Array) -> Iterator[float]:
        block = self._block(active, target)
        count, nobs = len(block) - 1, block.shape[1]
        swept, scale, rank = _regress(block)
        slopes = swept[:-1, -1] * scale[-1] / scale[:-1]
        resid = block[-1] - slopes @ block[:-1]
        total, squares = resid @ resid, resid * resid
        for wanted, rows in zip(tests, self.chow_rows, strict=False):
            if wanted:
                # The forecast test is that of one dummy for each later row.
                yield _f_test(block[:, :rows], total, rank - (nobs - rows), _FEWEST)
        if tests[2]:
            yield _jarque_bera(resid)
        if tests[3]:
            lagged = np.zeros((_LAGS, nobs))
            for lag in range(1, min(_LAGS, nobs) + 1):
                lagged[lag - 1, lag:] = resid[:-lag]
            yield _f_test(np.vstack([block[:-1], lagged, resid]), total, rank, _FEWEST)
        if tests[4]:
            rows = max(nobs - _LAGS, 0)
            lagged = np.array([squares[lag : lag + rows] for lag in range(_LAGS)])
            yield _explains(lagged, squares[nobs - rows :], _FEWEST)
        if tests[5]:
            centred = self.columns[active]
            centred -= centred.mean(axis=1, keepdims=True)
            both = np.vstack([centred, centred * centred])
            yield _explains(both, squares, _FEWEST_FOR_SQUARES) if count else np.nan

    def _block(self, active: Array, target: int) -> Array:
        """Rows that span the regressors, then one that leaves the target's residuals."""
        design, chosen = self.design, np.append(np.flatnonzero(active), target)
        block = self.columns[chosen]
        if design.const is None or active[design.const]:
            return block
        # Without the constant the shifts go back in: all through the regressor with the largest,
        # so that no two rows are both dominated by a mean.
        means = design.shift[chosen] / design.scale[chosen] * design.scale[design.const]
        ones = self.columns[design.const]
        if not np.abs(means[:-1]).max(initial=0) > 1:
            return block + np.outer(means, ones)
        anchor = np.argmax(np.abs(means[:-1]))
        unit = block[anchor] / means[anchor]
        block -= np.outer(means, unit)
        block[anchor] = unit + ones
        return block


def _regress(block: Array) -> tuple[Array, Array, int]:
    """The last row on the others: the swept matrix, the rows' lengths, and the rank."""
    from causalvar.kernels.deletion import include
    from causalvar.kernels.sweep import standardise

    swept, scale = standardise(block @ block.T, -1)
    count = len(block) - 1
    return swept, scale, count - include(swept, np.ones(count, dtype=bool))


def _f_test(block: Array, total: float, used: int, fewest: int) -> float:
    """The p-value of the fall from ``total``, a sum of squares that used ``used`` regressors."""
    swept, scale, rank = _regress(block)
    freedom, tested = block.shape[1] - rank, rank - used
    if freedom < fewest or tested < 1 or not total > 0:
        return np.nan
    left = swept[-1, -1] * scale[-1] ** 2 if swept[-1, -1] > 0 else 0.0
    return special.betainc(freedom / 2, tested / 2, min(left / total, 1.0))


def _explains(regressors: Array, squares: Array, fewest: int) -> float:
    """The F-test of whether more than a constant explains the squared residuals."""
    if len(squares) <= fewest:
        return np.nan
    centred = squares - squares.mean()
    block = np.vstack([np.ones(len(squares)), regressors, centred])
    return _f_test(block, centred @ centred, 1, fewest)


def _jarque_bera(resid: Array) -> float:
    centred = resid - resid.mean()
    squares = centred * centred
    variance = squares.mean()
    skewness = squares @ centred / len(resid) / variance**1.5
    kurtosis = squares @ squares / len(resid) / variance**2
    return np.exp(-len(resid) * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24) / 2)
