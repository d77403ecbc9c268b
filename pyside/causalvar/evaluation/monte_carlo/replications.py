"""The replications of a Monte Carlo experiment: draw a sample, and replay a recipe on it."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import CausalVarError, ModelError
from causalvar.core.recipe import Recipe, Step, replay
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.dynamics.process import Process
from causalvar.dynamics.simulate import Simulator, require_own_rows, simulator_of
from causalvar.identification.recursive import causal_order
from causalvar.models.base.design_checks import checked_design, most_lags
from causalvar.models.base.model import Model


@record
class MonteCarloJob:
    """Any run of one experiment's samples.

    The unrestricted VAR's shocks are its Cholesky factor's in ``order``, turned by ``rotation``.
    """

    simulator: Simulator
    lead: Array
    places: list[int]
    template: Sample
    recipe: Recipe
    lags: int
    order: list[int]
    rotation: Array
    statistic: ResponseStatistic
    seed: int

    def sample(self, draw: int) -> Sample:
        """One draw's data, with the terms of the model that the recipe came from."""
        values = np.vstack([self.lead, self.simulator.rows(self.seed, draw)])
        return self.template.with_values(np.ascontiguousarray(values[:, self.places]))

    def __call__(self, first: int, count: int) -> list[tuple[Array, Array] | str]:
        """For each draw, its ``free`` and the two models' responses, or why there are none."""
        outcomes: list[tuple[Array, Array] | str] = []
        for draw in range(first, first + count):
            try:
                with np.errstate(over="raise", divide="raise", invalid="raise"):
                    outcomes.append(self._outcome(self.sample(draw)))
            except CausalVarError as error:
                outcomes.append(str(error))
            except (np.linalg.LinAlgError, FloatingPointError):
                outcomes.append("the fit is singular or overflows.")
        return outcomes

    def _outcome(self, sample: Sample) -> tuple[Array, Array]:
        fit = replay(self.recipe, sample)
        plain = replay((Step(verb="var", options={"lags": self.lags}),), sample)
        paths = self.statistic.of(
            np.array([fit.lag_matrices, plain.lag_matrices]),
            np.array([fit.orthogonal_impact, _cholesky(plain.sigma, self.order) @ self.rotation]),
        )
        if not np.isfinite(paths * paths).all():
            raise FloatingPointError
        return fit.free, paths


def job_for(
    truth: Model | Process,
    like: Model,
    nobs: int,
    shocks: Any,
    places: list[int],
    impact: Array,
    statistic: ResponseStatistic,
    seed: int,
) -> MonteCarloJob:
    """The job for checked arguments; ``impact`` is the truth's, in the column order of ``like``."""
    rows, own = nobs + like.lags, like._fit.design.sample
    _refuse_breaks(truth, like)
    require_own_rows(like, rows, "like")
    # A fitted truth's sample begins with its real first rows, so that its terms stay in step.
    lead = truth.lags if isinstance(truth, Model) else 0
    if rows <= max(lead, own.season or 0):
        raise ModelError(f"nobs is too small: {nobs} rows do not cover the lags or the seasons.")
    simulator = simulator_of(truth, rows - lead, shocks)
    template = dataclasses.replace(
        own,
        values=np.zeros((rows, len(places))),
        index=pd.RangeIndex(rows),
        exog=own.exog[:rows] if own.exog_names else np.empty((rows, 0)),
        weights=None if own.weights is None else own.weights[:rows],
        run_starts=(),
        clock=None,
        edge=None,
    )
    if like.lags > most_lags(template):
        checked_design(template, like.lags)  # raises, with the rows that are needed
    order = _order(impact)
    scale = np.linalg.norm(impact, axis=1, keepdims=True)
    return MonteCarloJob(
        simulator=simulator,
        lead=simulator.start[:lead],
        places=places,
        template=template,
        recipe=like.recipe,
        lags=like.lags,
        order=order,
        rotation=np.linalg.solve(_cholesky(impact @ impact.T, order) / scale, impact / scale),
        statistic=statistic,
        seed=seed,
    )


def _refuse_breaks(truth: Model | Process, like: Model) -> None:
    """Samples are one run of rows. A gap in ``like`` is dropped; these breaks cannot be."""
    for role, model in (("truth", truth), ("like", like)):
        if not isinstance(model, Model):
            continue
        sample = model._fit.design.sample
        if sample.units:
            raise ModelError(
                f"monte_carlo draws one series of dates, but {role} is a panel (by='{sample.by}'). "
                "Fit it to one unit."
            )
        if role == "truth" and sample.is_broken and set(sample.deterministic_labels) - {"const"}:
            raise ModelError(
                "monte_carlo draws samples without gaps, but the truth's trend or seasons skip the "
                "dates in exclude. Fit it to one run of rows, or with a constant alone."
            )


def _order(impact: Array) -> list[int]:
    """The truth's causal order if it has one, and otherwise the columns'."""
    moves = np.abs(impact) > 1e-10 * np.linalg.norm(impact, axis=1, keepdims=True)
    order = causal_order(moves.T & ~np.eye(len(impact), dtype=bool))
    return order if len(order) == len(impact) else list(range(len(impact)))


def _cholesky(sigma: Array, order: list[int]) -> Array:
    rank = np.argsort(order)
    return np.linalg.cholesky(sigma[np.ix_(order, order)])[np.ix_(rank, rank)]
