"""Johansen's tests of the cointegration rank."""

import dataclasses
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import choice
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.recipe import Recipe, Step, has_search
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Data
from causalvar.data.prepare import prepare
from causalvar.data.sample import Sample
from causalvar.models.base.design_checks import checked_design
from causalvar.models.base.error_correction import CASES
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import VAR, Model
from causalvar.models.base.reduced_rank import concentrated_factor, odds, short_run_kept
from causalvar.models.var.var import fit_unrestricted, resolve_lags
from causalvar.models.vecm.rank_pvalues import SIMULATED, rank_pvalues

_LEVEL = 0.05


@record
class Johansen(Result):
    """Tests of the cointegration rank. Entry r of each array belongs to the null of rank r.

    Attributes
    ----------
    names : list of str
        The variables.
    lags, nobs : int
        The lags in levels, and the rows fitted.
    trend : str
        The deterministic case.
    eigenvalues : ndarray
        The squared canonical correlations, largest first.
    trace, trace_pvalues : ndarray
        The tests against full rank.
    max_eigen, max_eigen_pvalues : ndarray
        The tests against one more relation.
    rank : int
        The first rank that the trace test does not reject at 5%.
    """

    names: list[str]
    lags: int
    nobs: int
    trend: str
    eigenvalues: Array
    trace: Array
    trace_pvalues: Array
    max_eigen: Array
    max_eigen_pvalues: Array
    rank: int

    _chart: ClassVar[str] = "rank"

    def _axes(self) -> dict[str, list[Any]]:
        fields = ("eigenvalues", "trace", "trace_pvalues", "max_eigen", "max_eigen_pvalues")
        return {name: [list(range(len(self.names)))] for name in fields}

    def _summary(self) -> Summary:
        k = len(self.names)
        meaning = {0: "no cointegration", k: "the levels are stationary"}.get(
            self.rank, f"{counted(self.rank, 'relation')}, {counted(k - self.rank, 'common trend')}"
        )
        return [
            f"Johansen's rank tests, {counted(self.lags, 'lag')} in levels",
            f"{counted(self.nobs, 'row')} of {listed(self.names, quote=False)}, with "
            f"{CASES[self.trend][2]}.",
            f"The trace test at 5% chooses rank {self.rank}: {meaning}.",
            Table("Null: the rank is at most that of the row", self.to_frame()),
        ]

    def to_frame(self) -> pd.DataFrame:
        """One row for each null: its rank and eigenvalue, and both tests with their p-values."""
        return pd.DataFrame(
            {
                "rank": range(len(self.names)),
                "eigenvalue": self.eigenvalues,
                "trace": self.trace,
                "trace_pvalue": self.trace_pvalues,
                "max_eigen": self.max_eigen,
                "max_eigen_pvalue": self.max_eigen_pvalues,
            }
        )


def johansen(
    data: Data,
    lags: int | str | None = None,
    *,
    trend: Literal["const", "none", "restricted_const", "restricted_trend", "both"] = "const",
    season: int | None = None,
    exog: Data = None,
) -> Johansen:
    r"""Test the cointegration rank (Johansen 1995, chapter 6; Krolzig 2003, equation 26).

    .. math:: \mathrm{trace}(r) = -T \sum_{i > r} \log(1 - \lambda_i)

    The eigenvalues are the squared canonical correlations of the differences and the lagged
    levels, given the lagged differences and the free terms. P-values are asymptotic: a gamma
    distribution with the simulated first three moments of each limit.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, path, or VAR
        The levels. A fitted VAR, or one reduced by ``gets(joint=True)``, brings its own lags,
        seasons, exogenous variables and weights.
    lags : int or {"aic", "hq", "sc", "fpe"}, optional
        The lags in levels, 1 or more, or the criterion that chooses them. By default AIC.
    trend : {"const", "none", "restricted_const", "restricted_trend", "both"}
        The deterministic case; a restricted term enters only the relations. ``urca``'s
        ``ecdet="none"`` is ``"const"`` here, and its ``"const"`` is ``"restricted_const"``. With
        a fitted VAR, the default stands for that VAR's own terms.
    season : int, optional
        The number of seasons, for centred dummies.
    exog : table, optional
        Variables that enter every equation, unlagged and outside the relations.

    Returns
    -------
    Johansen
        With ``eigenvalues``, ``trace``, ``max_eigen``, ``trace_pvalues`` and
        ``max_eigen_pvalues``, from rank 0 up, and ``rank``, by the trace test at 5%.

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.johansen(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2).rank
    0
    """
    return rank_tests(levels_model(data, lags, trend, season, exog))


class LevelsVAR(NamedTuple):
    """The VAR in levels that a cointegration analysis starts from, and the steps that made it."""

    fit: Fit
    case: str
    recipe: Recipe
    general: Model | None
    notes: list[str]

    def factor(self) -> Array:
        """The lagged levels and the differences, given the short run; see ``reduced_rank``."""
        design = self.fit.design
        kept = short_run_kept(design, self.case, self.fit.free)
        return concentrated_factor(design, self.case, kept)


def levels_model(data: Data, lags: Any, trend: Any, season: Any, exog: Data) -> LevelsVAR:
    """What the arguments that `johansen` and `vecm` share amount to."""
    case = choice(trend, "trend", CASES)
    if isinstance(data, Model):
        return _from_model(data, lags, case, season, exog)
    sample, notes = prepare(data, trend=CASES[case][0], season=season, exog=exog)
    order, lag_notes = resolve_lags(sample, "aic" if lags is None else lags)
    return _from_sample(sample, order, case, [*notes, *lag_notes])


def _from_sample(sample: Sample, lags: int, case: str, notes: list[str]) -> LevelsVAR:
    if not lags:
        raise ModelError("lags counts lags in levels, and must be 1 or more; 1 has no differences.")
    design, design_notes = checked_design(sample, lags)
    recipe = (Step(verb="var", options={"lags": lags}),)
    return LevelsVAR(fit_unrestricted(design), case, recipe, None, [*notes, *design_notes])


def _from_model(model: Model, lags: Any, case: str, season: Any, exog: Data) -> LevelsVAR:
    fit, sample, notes = model._fit, model._fit.design.sample, list(model._lasting_notes)
    by_equation = any(each.held and not each.options.get("joint") for each in model.recipe)
    if not isinstance(model, VAR) or by_equation or (fit.free != fit.free[:, :1]).any():
        raise ModelError(
            "Johansen's method needs a VAR in levels with the same regressors in every equation. "
            "Pass the data, cv.var(data), or cv.gets(model, joint=True)."
        )
    if season is not None or exog is not None or not (lags is None or lags == model.lags):
        raise ModelError(
            "a fitted VAR brings its own lags, season and exog. Leave them out, or pass the data."
        )
    if case == "const":
        if sample.trend not in CASES:
            raise ModelError(
                "this VAR has a trend but no constant, which is none of Johansen's five cases. "
                "Fit it with trend='both'."
            )
        case = sample.trend
    if CASES[case][0] == sample.trend and model.lags:
        return LevelsVAR(fit, case, model.recipe, model.general, notes)
    if len(model.recipe) > 1 and model.lags:
        raise ModelError(
            f"trend='{case}' needs a VAR with trend='{CASES[case][0]}', and this one was reduced "
            f"with trend='{sample.trend}'. Fit and reduce it again."
        )
    return _from_sample(dataclasses.replace(sample, trend=CASES[case][0]), model.lags, case, notes)


def rank_tests(levels: LevelsVAR) -> Johansen:
    """Both tests of every rank, and the rank that they choose."""
    design, case = levels.fit.design, levels.case
    ratios = odds(levels.factor(), design.k)
    max_eigen = design.nobs * np.log1p(ratios)
    trace = np.cumsum(max_eigen[::-1])[::-1].copy()
    pvalues = rank_pvalues(trace, "trace", case)
    return Johansen(
        notes=(*levels.notes, *_doubts(levels, trace, _chosen(pvalues))),
        names=list(design.names),
        lags=design.lags,
        nobs=design.nobs,
        trend=case,
        eigenvalues=ratios / (1 + ratios),
        trace=trace,
        trace_pvalues=pvalues,
        max_eigen=max_eigen,
        max_eigen_pvalues=rank_pvalues(max_eigen, "max_eigen", case),
        rank=_chosen(pvalues),
    )


def _chosen(pvalues: Array) -> int:
    return int(np.argmax(np.append(pvalues, 1.0) >= _LEVEL))


def _doubts(levels: LevelsVAR, trace: Array, rank: int) -> list[str]:
    design, notes = levels.fit.design, []
    shrunk = trace * (1 - design.k * design.lags / design.nobs)
    if (cautious := _chosen(rank_pvalues(shrunk, "trace", levels.case))) != rank:
        notes.append(
            "The rank tests reject too often in short samples. Scaled by (T - K lags) / T, as "
            f"Reinsel and Ahn propose, the trace test chooses rank {cautious}."
        )
    changes = np.diff(design.sample.values, axis=0)
    drifts = np.abs(changes.mean(axis=0)) * np.sqrt(len(changes)) > 2 * changes.std(axis=0)
    if levels.case == "const" and rank and not drifts.any():
        notes.append(
            "With a free constant the rank tests assume that the levels drift, and none clearly "
            "does. Without drift they find too many relations; see trend='restricted_const'."
        )
    if design.sample.exog_names:
        notes.append(
            "The rank tests' p-values hold if the exogenous variables are stationary or mark "
            "single dates. Steps and trending variables change their distribution."
        )
    if design.k > SIMULATED:
        notes.append(
            f"For more than {SIMULATED} common trends, p-values come from curves fitted to the "
            "simulated moments."
        )
    if has_search(levels.recipe):
        notes.append("The rank tests take the short run that the search chose as given.")
    return notes
