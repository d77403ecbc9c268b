"""What the schemes share that identify shocks from the residuals' distribution."""

from collections.abc import Callable

import numpy as np

from causalvar.core.types import Array
from causalvar.models.base.draws import Draws

MATCHING_RULE = (
    "The data do not name the shocks. Here and in every draw they are matched to the variables so "
    "that the product of their impacts on their own variables is largest, and signed to raise them."
)


def identified_by_residuals(draws: Draws, impacts: Callable[[Array], Array]) -> Draws:
    """The draws with the impacts that a function finds in residuals ``[n, T, K]``, or NaN."""
    resid, inexact = draws.weighted_resid(), _lack_a_term(draws)
    impact, usable = np.full(draws.sigma.shape, np.nan), ~(inexact | draws.inexact | draws.failed)
    if usable.any():
        impact[usable] = impacts(resid[usable])
    failed = usable & ~np.isfinite(impact.sum(axis=(1, 2)))
    sigma = impact @ impact.mT
    return draws.updated(impact=impact, sigma=sigma, failed=failed, inexact=inexact & ~draws.failed)


def _lack_a_term(draws: Draws) -> Array:
    """The draws whose residuals `Draws.weighted_resid` cannot rebuild."""
    design = draws.design
    labels = design.sample.term_labels
    if not set(labels) <= set(design.labels):
        return np.ones(len(draws), dtype=bool)
    rows = [design.labels.index(label) for label in labels]
    return ~draws.free[:, rows].all(axis=(1, 2))


def matched(impact: Array) -> tuple[Array, Array]:
    """A stack of impacts with their columns ordered and signed by the rule, and each one's order.

    The product takes one cell from each row and column, so units do not affect the choice.
    """
    from scipy.optimize import linear_sum_assignment

    costs = -np.log(np.nan_to_num(np.abs(impact)) + np.finfo(float).tiny)
    order = np.array([linear_sum_assignment(cost)[1] for cost in costs])
    impact = np.take_along_axis(impact, order[:, None, :], axis=2)
    return impact * np.sign(np.diagonal(impact, axis1=1, axis2=2))[:, None, :], order
