"""A scheme given its reduced form, which may be a prior's, a panel's or a factor model's."""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar.models.base.algebra import deviations
from causalvar.models.base.model import unnamed
from causalvar_r.checks.comparison import ITERATED, ComparisonTable
from causalvar_r.checks.results.paths import check_dynamics
from causalvar_r.checks.standardised import asker

ask = asker(Path(__file__).with_name("identification.R"))


def check_given_reduced_form(comparison: ComparisonTable, model: Any, reduced: Any) -> None:
    """The impact from the covariance or, if an optimiser found it, the covariance from it."""
    fit, unit = model._fit, deviations(reduced._fit.sigma)[:, None]
    sigma, impact = reduced._fit.sigma / unit / unit.T, fit.orthogonal_impact / unit
    if model._is_recursive:
        arrows = fit.free[fit.design.m :]
        comparison.compare("impact", lambda: impact, ask("recursive_impact", sigma, arrows))
    else:
        # Restrictions beyond those needed, and other likelihoods, give a covariance of their own.
        own = fit.sigma / unit / unit.T
        theirs = ask("covariance_of", impact)
        comparison.compare("covariance of the impact", lambda: own, theirs, tolerance=ITERATED)
    with comparison.behind("given the impact"):
        check_dynamics(comparison, model)


def check_names(comparison: ComparisonTable, model: Any) -> None:
    """`name_shocks` only turns shocks around."""
    shocks, unit = model._fit.shock_labels, deviations(model._fit.sigma)[:, None]
    before = unnamed(model)._fit.orthogonal_impact
    theirs = ask("signed", before, np.add(shocks.anchors, 1), shocks.signs)
    comparison.compare("the shocks' signs", lambda: model.impact, theirs, unit=unit)
