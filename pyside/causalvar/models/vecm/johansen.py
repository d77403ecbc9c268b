"""Johansen's tests of the cointegration rank."""

from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.calls import remembers_call
from causalvar.core.errors import counted, listed, warn
from causalvar.core.recipe import has_search
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Data, Workers
from causalvar.models.base.error_correction import CASES
from causalvar.models.base.reduced_rank import odds
from causalvar.models.vecm.levels import LevelsVAR, levels_model
from causalvar.models.vecm.rank_bootstrap import (
    RankDraws,
    drawn_statistics,
    rank_draws,
    rank_statistics,
)
from causalvar.models.vecm.rank_pvalues import SIMULATED, critical_values, rank_pvalues

_LEVEL = 0.05
_TESTS = ("trace", "max_eigen")
_CRITICAL_LEVELS = np.array([0.1, 0.05, 0.01])
# Past so many lagged regressors for each row, even the scaled test rejects too often.
_CROWDED = 0.25
_WAY_OUT = "cv.johansen(draws=999) and cv.vecm(draws=999) choose the rank by a bootstrap."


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
    draw_count : int
        How many bootstrap draws are behind the p-values; 0 if they are asymptotic.
    seed : int or None
        The seed of the draws.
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
    draw_count: int = 0
    seed: int | None = None
    # ``[level, test, rank]``, from the draws.
    _critical: Array | None = None

    _chart: ClassVar[str] = "rank"

    @property
    def trace_critical(self) -> pd.DataFrame:
        """The trace test's critical values at 10%, 5% and 1%, with a row for each null."""
        return self._critical_values("trace")

    @property
    def max_eigen_critical(self) -> pd.DataFrame:
        """Those of the test against one more relation."""
        return self._critical_values("max_eigen")

    def _critical_values(self, test: str) -> pd.DataFrame:
        if self._critical is None:
            values = critical_values(_CRITICAL_LEVELS, test, self.trend, len(self.names))
        else:
            values = self._critical[:, _TESTS.index(test)]
        table = pd.DataFrame(values.T, columns=[f"{p:.0%}" for p in _CRITICAL_LEVELS], copy=True)
        return table.rename_axis("rank")

    @property
    def _method(self) -> str:
        """The test that chooses the rank, for a sentence."""
        drawn = f", from {counted(self.draw_count, 'bootstrap draw')} (seed {self.seed}),"
        return f"The trace test at 5%{drawn if self.draw_count else ''}"

    def _axes(self) -> dict[str, list[Any]]:
        fields = ("eigenvalues", "trace", "trace_pvalues", "max_eigen", "max_eigen_pvalues")
        return {name: [list(range(len(self.names)))] for name in fields}

    def _summary(self) -> Summary:
        k = len(self.names)
        meaning = {0: "no cointegration", k: "the levels are stationary"}.get(
            self.rank, f"{counted(self.rank, 'relation')}, {counted(k - self.rank, 'common trend')}"
        )
        critical = [self._critical_values(test).add_prefix(f"{test} ") for test in _TESTS]
        return [
            f"Johansen's rank tests, {counted(self.lags, 'lag')} in levels",
            f"{counted(self.nobs, 'row')} of {listed(self.names, quote=False)}, with "
            f"{CASES[self.trend][2]}.",
            f"{self._method} chooses rank {self.rank}: {meaning}.",
            Table("Null: the rank is at most that of the row", self.to_frame()),
            Table("Critical values", pd.concat(critical, axis=1)),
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


@by_case()
@remembers_call
def johansen(
    data: Data,
    lags: int | str | None = None,
    *,
    trend: Literal["const", "none", "restricted_const", "restricted_trend", "both"] = "const",
    season: int | None = None,
    exog: Data = None,
    exclude: Any = None,
    by: str | None = None,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Johansen:
    r"""Test the cointegration rank (Johansen 1995; Krolzig 2003, equation 26).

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
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, as in `var`.
    by : str, optional
        The column that names the unit in a long table, as in `var`. Units share the relations.
    draws : int
        If not 0, p-values and critical values come from so many bootstrap samples under each
        null (Cavaliere, Rahbek and Taylor 2012). Use it in a short sample and in a panel.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    Johansen
        With ``eigenvalues``, ``trace``, ``max_eigen``, ``trace_pvalues`` and
        ``max_eigen_pvalues``, from rank 0 up, and ``rank``, by the trace test at 5%.
        ``trace_critical`` and ``max_eigen_critical`` hold the critical values.

    See Also
    --------
    vecm : The model of that rank.
    unit_roots : Tests of single series.

    References
    ----------
    Cavaliere, Rahbek and Taylor (2012)
    Johansen (1995)
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> cv.johansen(cv.datasets.us_macro()[["gdp", "consumption", "investment"]], lags=2).rank
    0
    """
    levels = levels_model(
        "johansen", data, lags, trend, season=season, exog=exog, exclude=exclude, by=by
    )
    return rank_tests(levels, rank_draws(draws, seed, workers, progress))


def rank_tests(levels: LevelsVAR, draws: RankDraws) -> Johansen:
    """Both tests of every rank, and the rank that they choose."""
    design, case = levels.fit.design, levels.case
    ratios = odds(levels.factor(), design.k)
    trace, max_eigen = statistics = rank_statistics(ratios, design.nobs)
    pvalues = [rank_pvalues(*each, case) for each in zip(statistics, _TESTS, strict=True)]
    rank, critical, count = _chosen(pvalues[0]), None, 0
    if draws.number:
        drawn, asymptotic = drawn_statistics(levels.fit, case, draws), rank
        count, critical = len(drawn), np.quantile(drawn, 1 - _CRITICAL_LEVELS, axis=0)
        pvalues = list((1 + (drawn >= statistics).sum(axis=0)) / (1 + count))
        rank, notes = _chosen(pvalues[0]), []
        if rank != asymptotic:
            notes.append(f"Asymptotic p-values would choose rank {asymptotic}, not {rank}.")
        if 1 / (1 + count) >= _LEVEL:
            notes.append(warn(f"So few draws could never reject a rank at 5%. {_WAY_OUT}"))
        if count < draws.number:
            notes.append(f"{draws.number - count:,} of the draws overflow, and are left out.")
    else:
        notes = _asymptotic_doubts(levels, trace, rank)
    if has_search(levels.recipe):
        notes.append("The rank tests take the short run that the search chose as given.")
    return Johansen(
        notes=(*levels.notes, *notes),
        names=list(design.names),
        lags=design.lags,
        nobs=design.nobs,
        trend=case,
        eigenvalues=ratios / (1 + ratios),
        trace=trace,
        trace_pvalues=pvalues[0],
        max_eigen=max_eigen,
        max_eigen_pvalues=pvalues[1],
        rank=rank,
        draw_count=count,
        seed=draws.seed if count else None,
        _critical=critical,
    )


def _chosen(pvalues: Array) -> int:
    return int(np.argmax(np.append(pvalues, 1.0) >= _LEVEL))


def _asymptotic_doubts(levels: LevelsVAR, trace: Array, rank: int) -> list[str]:
    design, notes = levels.fit.design, []
    crowding = design.k * design.lags / design.nobs
    cautious = _chosen(rank_pvalues(trace * (1 - crowding), "trace", levels.case))
    if design.sample.units:
        notes.append(
            warn(
                "The rank tests' asymptotic p-values are those of one series of dates, and do not "
                f"hold in a panel. {_WAY_OUT}"
            )
        )
    elif cautious != rank:
        notes.append(
            warn(
                "The rank tests reject too often in short samples. Scaled by (T - K lags) / T, as "
                f"Reinsel and Ahn propose, the trace test chooses rank {cautious}. {_WAY_OUT}"
            )
        )
    elif rank and crowding > _CROWDED:
        notes.append(
            warn(
                f"With {design.k * design.lags} lagged regressors on {design.nobs} rows, the rank "
                f"tests find too many relations. {_WAY_OUT}"
            )
        )
    if design.sample.is_broken and not design.sample.units:
        notes.append(
            "The rank tests' p-values are those of a sample without gaps, and hold if the gaps are "
            f"short. {_WAY_OUT}"
        )
    changes = design.sample.values[design.at()] - design.sample.values[design.at(1)]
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
    return notes
