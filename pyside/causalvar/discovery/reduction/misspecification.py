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

    def pvalues(self, active: Array, target: int, tests: Array | None = None) -> Array:
        """The p-values of the marked tests, by default all, of one column on the active ones.

        A test that is not marked, or has too few rows, gets NaN.
        """
        from causalvar.kernels.misspecification import examine

        tests = np.ones(len(TESTS), dtype=bool) if tests is None else tests
        block, regressors = self._block(active, target), self.columns[active]
        return special.betainc(*examine(block, regressors, tests, self._age, self.by_time).T)

    def _block(self, active: Array, target: int) -> Array:
        """Rows that span the regressors, then one that leaves the target's residuals."""
        design, chosen = self.design, np.array([*active.nonzero()[0], target])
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
