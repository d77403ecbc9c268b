"""Improving a DAG as Reale and Tunnicliffe Wilson do: drop idle links, and add missing ones."""

from typing import NamedTuple

import numpy as np

from causalvar.core.result import t_pvalues
from causalvar.core.types import Array
from causalvar.discovery.graphs.correlations import t_of_correlation
from causalvar.discovery.graphs.parent_sets import (
    ParentRegressions,
    married,
    masks_of_cells,
    skeleton,
)
from causalvar.models.base.algebra import cycle_in


class Change(NamedTuple):
    """One arrow added or dropped, the p-value of its coefficient, and why."""

    action: str
    cause: int
    effect: int
    pvalue: float
    reason: str


def residual_pvalues(resid_corr: Array, freedom: int) -> Array:
    """The p-value of each correlation of two structural residuals; 1 on the diagonal."""
    df = max(freedom - 1, 1)
    return t_pvalues(t_of_correlation(resid_corr * (1 - np.eye(len(resid_corr))), df), df)


def refined(
    regressions: ParentRegressions, cells: Array, alpha: float
) -> list[tuple[Change, Array]]:
    """The changes, each with the DAG that it leaves. No arrow is added twice."""
    steps, tried = [], np.zeros_like(cells)
    while change := _idle(regressions, cells, alpha) or _missing(regressions, cells, tried, alpha):
        cells = cells.copy()
        cells[change.cause, change.effect] = change.action == "add"
        tried[change.cause, change.effect] |= change.action == "add"
        steps.append((change, cells))
    return steps


def _link_pvalues(regressions: ParentRegressions, cells: Array) -> Array:
    t = regressions.estimates(masks_of_cells(cells))[1]
    return t_pvalues(t, regressions.source.freedom - cells.sum(axis=0))


def _idle(regressions: ParentRegressions, cells: Array, alpha: float) -> Change | None:
    """The least significant arrow, if it is not significant."""
    pvalues = _link_pvalues(regressions, cells) * cells
    cause, effect = map(int, np.unravel_index(pvalues.argmax(), cells.shape))
    if pvalues[cause, effect] < alpha:
        return None
    reason = "only moral" if married(cells)[cause, effect] else "not significant"
    return Change("drop", cause, effect, float(pvalues[cause, effect]), reason)


def _missing(
    regressions: ParentRegressions, cells: Array, tried: Array, alpha: float
) -> Change | None:
    """The arrow for the largest residual correlation that is significant and that one can mend."""
    source = regressions.source
    past, corr = source.past, regressions.estimates(masks_of_cells(cells))[2]
    doubtful = (residual_pvalues(corr, source.freedom - past) < alpha) & ~skeleton(cells)[past:]
    for a, b in sorted(np.argwhere(np.triu(doubtful)).tolist(), key=lambda p: -abs(corr[*p])):
        options = []
        for cause, effect in ((past + a, b), (past + b, a)):
            wider = cells.copy()
            wider[cause, effect] = True
            if not tried[cause, effect] and not cycle_in(wider[past:]):
                pvalue = float(_link_pvalues(regressions, wider)[cause, effect])
                options.append(
                    (round(regressions.deviance(masks_of_cells(wider)), 7), cause, effect, pvalue)
                )
        if options and min(options)[-1] < alpha:
            return Change("add", *min(options)[1:], f"residuals correlate at {corr[a, b]:.3f}")
    return None
