"""The six misspecification tests that guard a reduction (Krolzig 2003, table 5)."""

from functools import cached_property

import numpy as np
from scipy import special

from causalvar.core import limits
from causalvar.core.types import Array
from causalvar.models.base.design import Design

TESTS = ("chow_half", "chow_end", "normality", "autocorrelation", "arch", "heteroskedasticity")


class Guards:
    """The tests of any regression among a design's columns, on its weighted rows."""

    def __init__(self, design: Design) -> None:
        self.design = design

    @cached_property
    def columns(self) -> Array:
        """``[column, t]``: Z less its shift, weighted, in columns of length 1."""
        design = self.design
        limits.within_limit(
            design.nobs * len(design.labels), limits.CELLS, "rows times regressors in a reduction"
        )
        rows = (design.rows() - design.shift) * design.root_weights / design.scale
        return np.ascontiguousarray(rows.T)

    @cached_property
    def by_time(self) -> Array:
        """The T rows by date, which mixes a panel's units."""
        return np.argsort(self.design.sample.periods[self.design.at()], kind="stable")

    @cached_property
    def _age(self) -> Array:
        return np.concatenate([np.arange(run.stop - run.start) for run in self.design.runs])

    @cached_property
    def _parts(self) -> Array:
        """Which rows are among the first half, the first nine tenths, and all."""
        nobs = self.design.nobs
        return np.argsort(self.by_time) < np.array([[nobs // 2], [nobs - nobs // 10], [nobs]])

    def _crosses_of(self, rows: Array) -> Array:
        return np.array([each @ each.T for each in (rows[:, part] for part in self._parts)])

    @cached_property
    def _crosses(self) -> Array:
        return self._crosses_of(self.columns)

    @cached_property
    def _powers(self) -> tuple[Array, Array]:
        """A constant, the centred columns and their squares; and the cross-products of these."""
        centred = self.columns - self.columns.mean(axis=1, keepdims=True)
        powers = np.vstack([np.ones(self.design.nobs), centred, centred**2])
        return powers, powers @ powers.T

    def pvalues(self, active: Array, target: int, tests: Array | None = None) -> Array:
        """The p-values of the marked tests, by default all, of one column on the active ones.

        A test that is not marked, or has too few rows, gets NaN.
        """
        from causalvar.kernels.misspecification import examine

        tests = np.ones(len(TESTS), dtype=bool) if tests is None else tests
        chosen, const = np.flatnonzero(active), self.design.const
        powers = np.concatenate([[0], chosen + 1, chosen + 1 + len(active)])
        if const is None or active[const]:
            regression = self.columns, self._crosses, chosen, self.columns[target : target + 1]
        else:
            block = self._without_constant(np.append(chosen, target))
            regression = block, self._crosses_of(block), np.arange(len(chosen)), block[-1:]
        statistics = examine(*regression, *self._powers, powers, tests, self._age, self._parts)
        return special.betainc(*statistics.T)

    def _without_constant(self, chosen: Array) -> Array:
        """Rows that span the regressors, then one that leaves the target's residuals."""
        design, block = self.design, self.columns[chosen]
        # The shifts go back in: all through the regressor with the largest, so that no two
        # rows are both dominated by a mean.
        means = design.shift[chosen] / design.scale[chosen] * design.scale[design.const]
        ones = self.columns[design.const]
        if not np.abs(means[:-1]).max(initial=0) > 1:
            return block + np.outer(means, ones)
        anchor = np.argmax(np.abs(means[:-1]))
        unit = block[anchor] / means[anchor]
        block -= np.outer(means, unit)
        block[anchor] = unit + ones
        return block
