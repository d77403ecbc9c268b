"""Responses to exogenous variables, and the test that the model's own do not predict them."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import linalg, special

from causalvar.core.arguments import selection
from causalvar.core.errors import ModelError, warn
from causalvar.core.notes import Note
from causalvar.core.record import record
from causalvar.core.result import pvalue_text
from causalvar.core.types import Array
from causalvar.data.exog_lags import without_exog_lags
from causalvar.data.sample import Sample
from causalvar.dynamics.estimate import PathStatistic
from causalvar.models.base import algebra
from causalvar.models.base.design import Design
from causalvar.models.base.draws import Parameters
from causalvar.models.base.model import Model
from causalvar.models.base.shocks import Shocks, own_shocks

_LEVEL = 0.01
# The variables carry an exogenous one's past, which without its own lags looks like feedback.
_FEWEST_OWN_LAGS = 4
_ROUNDING = 1e-8


@record
class ExogenousStatistic(PathStatistic):
    """The responses to a pulse in some exogenous variables.

    Attributes
    ----------
    places : ndarray
        ``[lag, chosen]``: where their coefficients stand among the terms.
    sizes : ndarray
        The size of each pulse.
    terms : ndarray
        ``[term, K]``: the coefficients of the terms at the estimate.
    """

    places: Array
    sizes: Array
    terms: Array

    def of(self, lag_matrices: Array, impact: Array, sigma: Array | None = None) -> Array:
        """The responses at the estimate."""
        return self._responses(lag_matrices, self.terms[None])

    def __call__(self, draws: Parameters) -> Array:
        """``[n, horizon + 1, response, exogenous variable]``."""
        return self.of_draws(draws)._responses(draws.lag_matrices, draws.term_coefficients())

    def _responses(self, lag_matrices: Array, terms: Array) -> Array:
        first, *later = (terms[:, places].mT * self.sizes for places in self.places)
        total = self.paths(lag_matrices, first, self.horizon)
        for lag, effect in enumerate(later[: self.horizon], start=1):
            total[:, lag:] += self.paths(lag_matrices, effect, self.horizon - lag)
        return total


def pulses_of(model: Any, exog: Any, generalised: bool) -> Shocks:
    """The exogenous variables that `irf` was asked about, in the place of its shocks."""
    if not isinstance(model, Model) or not model._fit.design.sample.exog_names:
        raise ModelError("exog is given, but the model has no exogenous variables.")
    if generalised:
        raise ModelError("generalised=True and exog are two kinds of shock. Give one.")
    names = without_exog_lags(model._fit.design.sample).exog_names
    return own_shocks([names[place] for place in selection(exog, names, "exog")])


def exogenous_statistic(
    model: Any, like: PathStatistic, chosen: Sequence[str], sizes: Array | None
) -> ExogenousStatistic:
    """Responses summed as in ``like``, to pulses of these sizes: one unit where NaN or None."""
    sample = model._fit.design.sample
    places = len(sample.deterministic_labels) + np.arange(len(sample.exog_names))
    by_lag = places.reshape(sample.exog_lags + 1, -1)
    return ExogenousStatistic(
        **{field.name: getattr(like, field.name) for field in dataclasses.fields(PathStatistic)},
        places=by_lag[:, [sample.exog_names.index(name) for name in chosen]],
        sizes=np.ones(len(chosen)) if sizes is None else np.nan_to_num(sizes, nan=1.0),
        terms=model._fit.terms,
    )


def feedback_notes(model: Any, chosen: Sequence[str]) -> list[str]:
    """Warn of each exogenous variable that the model's own variables predict."""
    design, notes = model._fit.design, []
    for name in chosen:
        if (pvalue := feedback_pvalue(design.sample, name, max(design.lags, 1))) < _LEVEL:
            text = (
                f"The model's own variables predict '{name}' ({pvalue_text(pvalue)}), so it is not "
                "exogenous: these responses leave out its reaction to them, and may mistake a "
                "common cause for its effect. Make it one of the variables."
            )
            notes.append(warn(Note(text, "exog_is_predicted")))
    return notes


def feedback_pvalue(sample: Sample, name: str, lags: int) -> float:
    """Of the variables' lags in an exogenous one's equation, beside the exogenous ones' own.

    It is a score test with the scores added up by date, so changing variances and a panel's shared
    shocks do no harm. It is NaN if there are too few dates, or nothing is left to predict.
    """
    own_lags, k = max(lags, sample.exog_lags, _FEWEST_OWN_LAGS), len(sample.names)
    given = without_exog_lags(sample)
    if all(run.stop - run.start <= own_lags for run in sample.runs):
        return np.nan
    together = dataclasses.replace(
        given,
        names=(*given.names, *given.exog_names),
        values=np.hstack([given.values, given.exog]),
        exog_names=(),
        exog=given.exog[:, :0],
    )
    design = Design(sample=together, lags=own_lags)
    rows = design.rows()
    regressors, outcome = rows[:, : design.m], rows[:, design.m + together.names.index(name)]
    is_variable = (design.variable_of >= 0) & (design.variable_of < k)
    controls = _basis(regressors[:, ~is_variable])
    tested = algebra.residualize(regressors[:, is_variable & (design.lag_of <= lags)], controls)
    news = algebra.residualize(outcome, controls)
    if np.linalg.norm(news) <= _ROUNDING * np.linalg.norm(outcome):
        return np.nan
    scores = _basis(design.dates.sums(tested * news[:, None]))
    if len(scores) <= scores.shape[1] or not scores.size:
        return np.nan
    return float(special.chdtrc(scores.shape[1], np.square(scores.sum(axis=0)).sum()))


def _basis(columns: Array) -> Array:
    """Orthonormal columns with the same span, whatever the units."""
    lengths = np.linalg.norm(columns, axis=0)
    return linalg.orth(columns[:, lengths > 0] / lengths[lengths > 0])
