"""How well a recipe recovers a known truth."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.core import limits, seeds
from causalvar.core.arguments import flag, whole
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Workers
from causalvar.core.versions import aside
from causalvar.core.workers import map_draws
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.dynamics.process import Process, dynamics_of
from causalvar.evaluation.monte_carlo.replications import job_for
from causalvar.evaluation.monte_carlo.true_pattern import TruePattern, true_pattern
from causalvar.models.base import algebra
from causalvar.models.base.model import Model, fit_of
from causalvar.resampling.intervals import quantiles


@record
class MonteCarlo(Result):
    """What a recipe made of many samples from a known truth; `monte_carlo` lists the fields."""

    table: pd.DataFrame
    found: float
    retained: pd.DataFrame
    errors: pd.DataFrame
    names: list[str]
    true: Array
    mean: Array
    lower: Array
    upper: Array
    mse: Array
    nobs: int
    draw_count: int
    seed: int
    _title: str
    # ``[response, shock]``: what takes the units out of a response's error.
    _standard: Array | None = aside()

    _chart: ClassVar[str] = "monte_carlo"

    @property
    def relative_mse(self) -> float:
        """The mean squared error of the responses, over that of the unrestricted VAR."""
        return float(self.errors.loc["relative", "mse"])

    def _axes(self) -> dict[str, list[Any]]:
        axes = [list(range(len(self.true))), self.names, self.names]
        return dict.fromkeys(("true", "mean", "lower", "upper", "mse"), axes)

    def _summary(self) -> Summary:
        return [
            f"Monte Carlo of: {self._title}",
            f"{counted(self.draw_count, 'sample')} of {counted(self.nobs, 'row')} "
            f"(seed {self.seed}). The whole true model is found in {self.found:.1%}.",
            Table(
                "Selection (size: share of irrelevant regressors kept; power: of relevant ones)",
                self.table,
            ),
            Table(
                f"Errors of the responses at horizons 0 to {len(self.true) - 1}, in standard "
                "deviations of the true reduced-form errors",
                self.errors,
            ),
        ]

    def to_frame(self) -> pd.DataFrame:
        """One row for each equation: ``equation found size power extra missed``."""
        return self.table.reset_index()


def monte_carlo(
    truth: Model | Process,
    like: Model,
    *,
    nobs: int,
    draws: int = 1000,
    horizon: int = 12,
    orthogonal: bool = True,
    shocks: str | float = "normal",
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> MonteCarlo:
    r"""Replay a model's recipe on samples from a known truth (Krolzig 2003, section 4).

    Each sample is treated as real data, diagnostics and all, with the lags and rank of ``like``.
    Its regressors are compared with the truth's: in the structural equations if ``like.coef``
    holds those, and otherwise in the reduced form. Regressors that the recipe keeps by rule, such
    as the constant by default, are not counted. For the responses (equations 18 to 22),

    .. math:: \mathrm{MSE} = \mathrm{Bias}^2 + \mathrm{Var}

    is set against that of the unrestricted VAR with the same lags and the true identification.

    Parameters
    ----------
    truth : known process, VAR, SVAR, VECM or SEM
        What the samples come from; see `simulate`.
    like : VAR, SVAR, VECM or SEM
        A model made by the steps to be tried. Its variables are matched with the truth's by name,
        or by position if they share no name.
    nobs : int
        The rows that each model is fitted to, after its lags.
    draws : int
        The number of samples.
    horizon : int
        The last horizon of the responses; the first is 0.
    orthogonal : bool
        If False, the responses to a unit change in each reduced-form error.
    shocks : {"normal", "residual"} or float
        The distribution of the shocks, as in `simulate`.
    seed : int, optional
        The same seed gives the same samples, for any ``like`` with the same lags and on any
        number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    MonteCarlo
        ``table`` has, by equation, the share of samples in which exactly the true regressors are
        ``found``; ``size`` and ``power``, the shares of irrelevant and of relevant regressors that
        are kept; the shares of samples with an ``extra`` one and with one ``missed``; and, for a
        structural model, the share with the true same-period ``parents``. ``found`` is the share
        with every equation right, and ``retained`` has each coefficient's share. ``errors`` has
        ``bias2``, ``variance`` and ``mse``, and ``relative_mse`` is the last over the unrestricted
        VAR's. ``true``, ``mean``, ``lower`` and ``upper`` (5% and 95%) and ``mse`` are
        ``[horizon, response, shock]``, in the data's units. ``draw_count`` counts the samples
        on which the recipe did not fail. ``plot`` draws the mean and the 90% range, or with
        ``measure`` one of ``"bias2"``, ``"variance"`` and ``"mse"`` by horizon; ``beside`` maps
        labels to other experiments on the same truth (the paper's figures 1 to 4).

    See Also
    --------
    simulate : One sample.
    var_process : A known truth.

    References
    ----------
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=3)
    >>> truth = cv.restrict(model, threshold=3)
    >>> experiment = cv.monte_carlo(truth, cv.restrict(model), nobs=200, draws=50, seed=1)
    >>> experiment.table.columns.tolist()
    ['found', 'size', 'power', 'extra', 'missed']
    """
    if not isinstance(truth, Process):
        fit_of(truth, "monte_carlo's truth")
    names, lag_matrices, impact, identified, *_ = dynamics_of(truth, "monte_carlo's truth")
    fit = fit_of(like, "monte_carlo's like")
    if any(each.shape[1] < len(each) for each in (impact, fit.orthogonal_impact)):
        raise ModelError("monte_carlo needs as many shocks as variables, in truth and in like.")
    if any(each.kind.follows_rows for each in like.recipe):
        raise ModelError(
            "like rests on something given for each date, such as an instrument, which a "
            "simulated sample lacks. It can be the truth, but not like."
        )
    nobs, draws = whole(nobs, "nobs", 1, limits.ROWS), whole(draws, "draws", 2, limits.DRAWS)
    statistic = ResponseStatistic(
        horizon=whole(horizon, "horizon", 0, limits.HORIZON),
        orthogonal=flag(orthogonal, "orthogonal"),
        cumulated=[],
    )
    cells = draws * (2 * (statistic.horizon + 1) * len(names) ** 2 + fit.free.size)
    limits.within_limit(cells, limits.CELLS, "numbers in all draws", "Ask for fewer draws.")
    places, notes = _places(names, like.names)
    lag_matrices, impact = lag_matrices[:, places][:, :, places], impact[np.ix_(places, places)]
    job = job_for(truth, like, nobs, shocks, places, impact, statistic, seeds.resolve_seed(seed))
    tasks = map_draws(job, draws, workers=workers, progress=progress, label="samples")
    outcomes = [outcome for _, part in tasks for outcome in part]
    notes += _failure_notes([each for each in outcomes if isinstance(each, str)], draws)
    free, paths = map(np.array, zip(*(e for e in outcomes if not isinstance(e, str)), strict=True))
    true = statistic.of(lag_matrices[None], impact[None])[0]
    table, found = _selection(free, true_pattern(truth, like, places), like)
    if statistic.orthogonal and len(names) > 1 and not (identified and fit.impact is not None):
        notes.append("A model without identified shocks is given Cholesky's, in its column order.")
    if fit.design.sample.is_broken:
        notes.append("The samples have no gaps, though like was fitted to one that has.")
    if table.isna().any(axis=None):
        notes.append("Size or power is missing where an equation has no regressor of that kind.")
    scale = algebra.deviations(impact @ impact.T)
    standard = (np.ones(len(scale)) if statistic.orthogonal else scale) / scale[:, None]
    lower, upper = quantiles(paths[:, 0], [0.05, 0.95])
    return MonteCarlo(
        table=table,
        found=found,
        retained=like._by_regressor(free.mean(axis=0)),
        errors=_errors((paths - true) * standard),
        names=like.names,
        true=true,
        mean=paths[:, 0].mean(axis=0),
        lower=lower,
        upper=upper,
        mse=np.square(paths[:, 0] - true).mean(axis=0),
        nobs=nobs,
        draw_count=len(free),
        seed=job.seed,
        notes=tuple(notes),
        _title=f"{like._title}, {counted(like.lags, 'lag')}",
        _standard=standard,
    )


def _places(true_names: list[str], names: list[str]) -> tuple[list[int], list[str]]:
    """Where each of a model's variables stands in the truth."""
    if set(names) == set(true_names):
        return [true_names.index(name) for name in names], []
    if len(names) != len(true_names) or set(names) & set(true_names):
        raise ModelError(
            f"like has the variables {listed(names)}, but the truth has {listed(true_names)}. "
            "Fit like to a sample from cv.simulate(truth, nobs)."
        )
    return list(range(len(names))), ["The variables are matched with the truth's by position."]


def _failure_notes(failures: list[str], draws: int) -> list[str]:
    if len(failures) > draws - 2:
        raise ModelError(f"the recipe fails on the simulated samples: {failures[0]}")
    if not failures:
        return []
    text = (
        f"{len(failures):,} of {counted(draws, 'sample')} are left out, as the recipe failed on "
        f"them. The first reason: {failures[0]}"
    )
    return [warn(text) if len(failures) > 0.1 * draws else text]


def _selection(free: Array, pattern: TruePattern, like: Model) -> tuple[pd.DataFrame, float]:
    """The table by equation, and the share of samples in which all equations are right."""
    relevant, m = pattern.relevant.sum(axis=0) + pattern.beyond, like._fit.design.m
    hits, false = (free & pattern.relevant).sum(axis=1), (free & pattern.nuisance).sum(axis=1)
    right = (hits == relevant) & (false == 0)
    with np.errstate(invalid="ignore"):
        columns = {
            "found": right.mean(axis=0),
            "size": false.mean(axis=0) / pattern.nuisance.sum(axis=0),
            "power": hits.mean(axis=0) / relevant,
            "extra": (false > 0).mean(axis=0),
            "missed": (hits < relevant).mean(axis=0),
        }
    if like._shown_rows > m:
        wrong = np.where(free, pattern.nuisance, pattern.relevant)[:, m:]
        columns["parents"] = 1 - wrong.any(axis=1).mean(axis=0)
    table = pd.DataFrame(columns, pd.Index(like.names, name="equation"))
    return table, float(right.all(axis=1).mean())


def _errors(gaps: Array) -> pd.DataFrame:
    bias2, variance = (
        each.mean(axis=(1, 2, 3)) for each in (np.square(gaps.mean(axis=0)), gaps.var(axis=0))
    )
    rows = np.column_stack([bias2, variance, bias2 + variance])
    # At horizon 0 alone, reduced-form responses have no error in either model.
    relative = np.divide(rows[0], rows[1], out=np.ones(3), where=rows[1] > 0)
    labels = ["recipe", "unrestricted VAR", "relative"]
    return pd.DataFrame([*rows, relative], labels, ["bias2", "variance", "mse"])
