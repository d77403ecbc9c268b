"""The range over Cholesky orders, against vars run in each."""

import itertools
from functools import partial
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.identification.build import reduced_form_of
from causalvar.identification.order_sets import precedence_of
from causalvar_r.checks.comparison import ComparisonTable
from causalvar_r.checks.identification import check_given_reduced_form
from causalvar_r.checks.reduced import beyond_vars
from causalvar_r.checks.standardised import StandardisedData

_MOST_VARIABLES = 5
_QUANTITIES = ("range of the responses", "range of the variance shares")


def check(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """Compare the least, the most and the mean over the orders."""
    check_given_reduced_form(comparison, model, reduced_form_of(model))
    plain = len(model.recipe) == 2 and not model._is_posterior
    if not plain or beyond_vars(standardised) or standardised.k > _MOST_VARIABLES:
        return
    earlier, later = np.nonzero(precedence_of(model))
    ranks = (np.array(rank) for rank in itertools.permutations(range(standardised.k)))
    orders = [np.argsort(rank) for rank in ranks if (rank[earlier] < rank[later]).all()]
    answers = [standardised.ask("cholesky", order=order + 1, runs=0) for order in orders]
    results = (cv.irf(model, standardised.horizon, draws=0), cv.fevd(model, standardised.horizon))
    for quantity, ours, part, unit in zip(
        _QUANTITIES,
        results,
        ("responses", "shares"),
        (standardised.unit[:, None], 1.0),
        strict=True,
    ):
        places = zip(answers, map(np.argsort, orders), strict=True)
        each = unit * np.array([r[part][:, at][:, :, at] for r, at in places])
        theirs = [each.min(axis=0), each.max(axis=0), each.mean(axis=0)]
        ends = partial(np.array, [ours.least, ours.most, ours.point])
        comparison.compare(quantity, ends, theirs, unit=unit)
