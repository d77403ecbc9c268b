"""Which of a model's coefficients a known truth has, and which of them its recipe decides on."""

from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.models.base import algebra
from causalvar.models.base.model import Model

# A sum this small beside its terms is a zero that rounding has disturbed.
_ZERO = 1e-8


class TruePattern(NamedTuple):
    """Boolean arrays shaped like a fit's ``free``, and a count for each equation.

    Attributes
    ----------
    relevant, nuisance : ndarray
        The cells whose true coefficient is not zero, and the candidates whose is. Regressors that
        the recipe keeps by rule are in neither.
    beyond : ndarray
        How many true regressors the model cannot hold, such as longer lags.
    """

    relevant: Array
    nuisance: Array
    beyond: Array


def true_pattern(truth: Model | Process, like: Model, places: list[int]) -> TruePattern:
    """The truth in the form of ``like``, whose variables stand at ``places`` in the truth."""
    design, k = like._fit.design, len(places)
    structural = like._shown_rows > design.m
    equations = (_structure(truth) if structural else np.eye(k))[:, places]
    lag_matrices = dynamics_of(truth, "monte_carlo").lag_matrices

    def matters(*terms: Array) -> Array:
        """Which structural coefficients a sum of reduced forms ``[..., equation]`` gives."""
        total, sizes = sum(terms) @ equations, sum(map(np.abs, terms)) @ np.abs(equations)
        return np.abs(total) > _ZERO * sizes

    lags = np.zeros((max(len(lag_matrices), design.lags, 2), k, k))
    lags[: len(lag_matrices)] = lag_matrices.transpose(0, 2, 1)[:, places]
    true = np.zeros(like._fit.free.shape, dtype=bool)
    corrects_errors = like._is("cointegrated")
    if corrects_errors:
        by_lag = np.array([matters(*lags[lag:]) for lag in range(1, len(lags))])
        levels = matters(*lags, -np.eye(k)[places])
        true[: like.rank] = _loadings(levels, like.beta.to_numpy()[:k])
    else:
        by_lag = matters(lags)
    lagged = design.variable_of >= 0
    true[: design.m][lagged] = by_lag[design.lag_of[lagged] - 1, design.variable_of[lagged]]
    beyond = by_lag[design.lag_of.max(initial=0) :].sum(axis=(0, 1))
    for label, coef in _terms(truth).items():
        if label in design.labels[: design.m]:
            true[design.labels.index(label)] = matters(coef)
        elif not (corrects_errors and label in design.sample.deterministic_labels):
            beyond += matters(coef)
    true[design.m :] = (equations[places] != 0) & ~np.eye(k, dtype=bool)
    judged = ~_kept_by_rule(like)[:, None]
    return TruePattern(true & judged, _candidates(like) & ~true & judged, beyond)


def _structure(truth: Model | Process) -> Array:
    """``[variable, equation]``: the weights that make structural equations of the reduced form."""
    if isinstance(truth, Model) and truth._fit.same_period.any():
        return np.eye(len(truth.names)) - truth._fit.same_period
    impact = dynamics_of(truth, "monte_carlo").impact
    scale = algebra.deviations(impact @ impact.T)[:, None]
    weights = np.linalg.inv(impact / scale).T
    return np.where(np.abs(weights) > _ZERO * np.abs(weights).max(axis=0), weights / scale, 0.0)


def _terms(truth: Model | Process) -> dict[str, Array]:
    if isinstance(truth, Process):
        return {"const": truth.const.to_numpy()}
    labels, levels = truth._fit.design.sample.term_labels, truth._fit.levels
    return dict(zip(labels, levels[len(levels) - len(labels) :], strict=True))


def _loadings(levels: Array, beta: Array) -> Array:
    """Which relations enter each equation, given which lagged levels do.

    A variable that is in one relation alone tells for it; if there is none, any level counts.
    """
    alone = (beta != 0) & ((beta != 0).sum(axis=1, keepdims=True) == 1)
    rows = [levels[own if own.any() else slice(None)].any(axis=0) for own in alone.T]
    return np.array(rows, dtype=bool).reshape(beta.shape[1], len(levels))


def _kept_by_rule(like: Model) -> Array:
    design = like._fit.design
    kept = np.append(design.deterministic, np.zeros(design.k, dtype=bool))
    searches = [each for each in like.recipe if each.held is not None]
    rules = [
        each.options.get("keep", kept & ("drops_terms" not in each.kind.traits))
        for each in searches
    ]
    # A search that came before a change of form speaks of other columns.
    rules = [rule for rule in rules if len(rule) == len(kept)]
    return np.all(rules, axis=0) if rules else kept


def _candidates(like: Model) -> Array:
    """The cells that a sample could lead the recipe to estimate."""
    fit, m = like._fit, like._fit.design.m
    candidates = fit.free.copy()
    model: Model | None = like
    while model is not None:
        if model._fit.design.labels == fit.design.labels:
            candidates |= model._fit.free
        if model._is_discovered:
            candidates[m:] = ~np.eye(fit.design.k, dtype=bool)
        model = model.general
    # Without a search, size says how much of the whole design is estimated for nothing.
    candidates[:m] |= like.general is None
    return candidates
