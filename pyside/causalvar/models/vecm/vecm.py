"""The vector error-correction model."""

import dataclasses
from typing import Any, Literal

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError, counted, listed
from causalvar.core.recipe import Step, provides
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array, Data, Workers
from causalvar.models.base import algebra
from causalvar.models.base.build import build
from causalvar.models.base.design_checks import refuse_equal_labels
from causalvar.models.base.error_correction import CASES, ErrorCorrection, relation_rows
from causalvar.models.base.fit import Fit, gaussian_loglik
from causalvar.models.base.model import VECM, Model
from causalvar.models.vecm.johansen import rank_tests
from causalvar.models.vecm.levels import LevelsVAR, levels_model
from causalvar.models.vecm.normalisation import normalisation_notes
from causalvar.models.vecm.rank_bootstrap import RankDraws, rank_draws
from causalvar.models.vecm.restrictions import (
    RelationRestrictions,
    identified_restrictions,
    read_matrix,
)
from causalvar.models.vecm.steps import fit_vecm, standard_errors

# Identifying restrictions takes a decomposition for each cell tried.
_RESTRICTED_CELLS = 200
# The standard errors need a matrix with about this number squared of cells.
_RELATION_CELLS = 2_500


@by_case()
def vecm(
    data: Data,
    lags: int | str | None = None,
    *,
    rank: int | None = None,
    trend: Literal["const", "none", "restricted_const", "restricted_trend", "both"] = "const",
    season: int | None = None,
    exog: Data = None,
    alpha: Any = None,
    beta: Any = None,
    alpha_span: Any = None,
    beta_span: Any = None,
    exclude: Any = None,
    by: str | None = None,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> VECM:
    r"""Fit a vector error-correction model by maximum likelihood (Krolzig 2003, equation 28).

    .. math:: \Delta y_t = \alpha \beta' y_{t-1} + \sum_{i<p} \Gamma_i \Delta y_{t-i} + C d_t + u_t

    Rank 0 is a VAR in differences, and full rank one in levels. ``coef`` holds the equations
    above, with the relations as ``ect1``, ``ect2`` and lagged differences as ``gdp.dl1``.
    Responses and forecasts are those of the levels, and ``sigma`` divides by T. Each bootstrap draw
    estimates beta again, at the same rank and under the same restrictions.

    Parameters
    ----------
    data : DataFrame, array, dict, polars or Arrow table, path, or VAR
        The levels. A fitted VAR brings its own lags, seasons, exogenous variables and weights.
        After ``gets(joint=True)``, a variable's differences end one lag before its last level.
    lags : int or {"aic", "hq", "sc", "fpe"}, optional
        The lags in levels, 1 or more, or the criterion that chooses them. By default AIC.
    rank : int, optional
        The number of relations. By default the columns of ``alpha`` or ``beta``, or else the
        choice of the trace test at 5%.
    trend : {"const", "none", "restricted_const", "restricted_trend", "both"}
        The deterministic case, as in `johansen`. A restricted term is beta's last row.
    season : int, optional
        The number of seasons, for centred dummies.
    exog : table, optional
        Variables that enter every equation, unlagged and outside the relations.
    alpha : matrix, optional
        Fixed cells of alpha, variables by relations, with NaN for a free one. A row of zeros makes
        its variable weakly exogenous.
    beta : matrix, optional
        Fixed cells of beta, with NaN for a free one. Without any NaN, the relations are given.
    alpha_span : matrix, optional
        The A of alpha = A psi: every column of alpha is a combination of its columns.
    beta_span : matrix, optional
        The H of beta = H phi: every relation is a combination of its columns.
    exclude : date, span, list of these, or "missing", optional
        Dates that count as unobserved, as in `var`.
    by : str, optional
        The column that names the unit in a long table, as in `var`. Units share the relations.
    draws : int
        If not 0, the trace test that chooses the rank takes its p-values from so many bootstrap
        samples, as in `johansen`. The model's notes record the seed.
    seed : int, optional
        The same seed gives the same numbers on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.

    Returns
    -------
    VECM
        A model with ``alpha``, ``beta``, ``alpha_stderr``, ``beta_stderr`` and ``rank``. The top
        block of ``beta`` is the identity, unless it is restricted. ``overid`` is the
        likelihood-ratio test of the restrictions, against the same rank without them. A
        warning says when the variables of that top block may not be in the relations.

    See Also
    --------
    johansen : The tests of the rank.

    References
    ----------
    Johansen (1995)
    Krolzig (2003)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()[["gdp", "investment"]]
    >>> cv.vecm(data, lags=2, rank=1).beta.shape
    (2, 1)
    >>> cv.vecm(data, lags=2, beta=[1, -1]).overid.df
    1
    """
    levels = levels_model(
        "vecm", data, lags, trend, season=season, exog=exog, exclude=exclude, by=by
    )
    names, case = levels.fit.design.names, levels.case
    rows, k = relation_rows(levels.fit.design.sample, case), len(names)
    arguments = {"alpha": alpha, "beta": beta, "alpha_span": alpha_span, "beta_span": beta_span}
    given = {
        name: read_matrix(value, name, rows if name.startswith("beta") else names)
        for name, value in arguments.items()
        if value is not None
    }
    drawing = rank_draws(draws, seed, workers, progress)
    if rank is None and not given:
        # A backtest chooses the rank again in the same way, so that it does not look ahead.
        how = {"draws": drawing.number, "seed": drawing.seed} if drawing.number else {}
        levels = levels._replace(choices=(levels.choices or {}) | {"vecm": {"rank": None, **how}})
    rank, notes = _resolve_rank(levels, rank, given, drawing)
    limits.within_limit(k * rank, _RELATION_CELLS, "cells of alpha")
    _check_labels(levels, rank)

    fit = fit_vecm(levels.fit, rank=rank, trend=case, restrictions=None)
    restrictions = _restrictions(fit, given, rank, len(rows))
    if restrictions is not None:
        notes += _restriction_notes(restrictions, given)
    subjects = sorted({name.removesuffix("_span") for name in given})
    return _model(levels, fit, restrictions, subjects, notes)


@provides("vecm", "remake")
def _remake(parent: Model, step: Step, old: Model) -> VECM:
    rank, case, restrictions = (step.options[name] for name in ("rank", "trend", "restrictions"))
    if rank is None:
        draws, seed = step.options.get("draws", 0), step.options.get("seed")
        return vecm(parent, trend=case, draws=draws, seed=seed, workers=1, progress=False)
    levels, subjects = levels_model("vecm", parent, None, case), []
    fit = fit_vecm(levels.fit, rank=rank, trend=levels.case, restrictions=None)
    if restrictions is not None:
        restrictions = dataclasses.replace(restrictions, start=None)
        on_alpha = fit.design.k * rank - restrictions.alpha.size
        binding = {"alpha": on_alpha, "beta": restrictions.df - on_alpha}
        subjects = [name for name, count in binding.items() if count > 0]
    return _model(levels, fit, restrictions, subjects, [])


def _model(
    levels: LevelsVAR,
    unrestricted: Fit,
    restrictions: RelationRestrictions | None,
    subjects: list[str],
    notes: list[str],
) -> VECM:
    """The VECM of the unrestricted fit's rank, under restrictions on these ``subjects``."""
    fit, case, names, k = unrestricted, levels.case, levels.fit.design.names, levels.fit.design.k
    assert isinstance(fit.design, ErrorCorrection)
    rank, rows = fit.design.rank, relation_rows(fit.design.sample, case)
    if restrictions is not None:
        fit = fit_vecm(levels.fit, rank=rank, trend=case, restrictions=restrictions)
    design = fit.design
    assert isinstance(design, ErrorCorrection)
    alpha_parameters = k * rank
    if restrictions is not None:
        restrictions = dataclasses.replace(restrictions, start=design.beta)
        alpha_parameters = restrictions.alpha.size
    else:
        notes += normalisation_notes(levels.fit.design, levels.factor(), rank)
    stderr, beta_stderr = standard_errors(fit, levels.factor(), restrictions)
    relations = design.labels[:rank]
    model = build(
        VECM,
        fit,
        Step(verb="vecm", options={"rank": rank, "trend": case, "restrictions": restrictions}),
        f"{'Restricted ' if restrictions is not None else ''}VECM of rank {rank} "
        f"({CASES[case][2]})",
        earlier=levels.recipe,
        lasting_notes=[*levels.notes, *notes],
        choices=levels.choices,
        stderr=stderr,
        covariance_parameters=k * (k + 1) // 2 + alpha_parameters - int(fit.free[:rank].sum()),
        loglik=_loglik(fit),
        overid=_restrictions_test(fit, unrestricted, restrictions, subjects),
        alpha=pd.DataFrame(fit.coef[:rank].T, list(names), relations, copy=True),
        alpha_stderr=pd.DataFrame(stderr[:rank].T, list(names), relations, copy=True),
        beta=pd.DataFrame(design.beta, rows, relations, copy=True),
        beta_stderr=pd.DataFrame(beta_stderr, rows, relations),
        rank=rank,
    )
    return dataclasses.replace(model, general=levels.general)


def _resolve_rank(
    levels: LevelsVAR, rank: Any, given: dict[str, Array], draws: RankDraws
) -> tuple[int, list[str]]:
    k, notes = levels.fit.design.k, []
    widths = {name: given[name].shape[1] for name in ("beta", "alpha") if name in given}
    if rank is None and not widths:
        tests = rank_tests(levels, draws)
        rank, notes = tests.rank, [f"{tests._method} chose rank {tests.rank}.", *tests.notes]
    elif draws.number:
        raise ModelError(
            "draws is for choosing the rank, which this call already gives. Leave it out; irf has "
            "its own draws for bands."
        )
    source = "rank" if rank is not None else f"the rank that {next(iter(widths))} implies"
    rank = next(iter(widths.values())) if rank is None else whole(rank, "rank")
    if rank > k:
        raise ModelError(
            f"{source} is {rank}, but with {counted(k, 'variable')} it is at most {k}."
        )
    for name, width in widths.items():
        if width != rank:
            raise ModelError(
                f"{name} has {counted(width, 'column')}, but the rank is {rank}: it needs one "
                "column for each relation."
            )
    if given and not rank:
        names = listed(given, quote=False)
        raise ModelError(f"at rank 0 there are no relations for {names} to restrict. Give a rank.")
    return rank, notes


def _check_labels(levels: LevelsVAR, rank: int) -> None:
    sample, lags = levels.fit.design.sample, levels.fit.design.lags
    beta = np.zeros((len(relation_rows(sample, levels.case)), rank))
    design = ErrorCorrection(
        sample=sample, lags=lags, case=levels.case, beta=beta, beta_parameters=0
    )
    refuse_equal_labels(design)


def _restrictions(
    fit: Fit, given: dict[str, Array], rank: int, rows: int
) -> RelationRestrictions | None:
    if not given:
        return None
    limits.within_limit(rows * rank, _RESTRICTED_CELLS, "cells of a restricted beta")
    k = fit.design.k
    # Powers of two, so that the user's fixed cells come back exactly.
    units = np.append(2 ** np.round(np.log2(algebra.deviations(fit.sigma))), np.ones(rows - k))
    return identified_restrictions(given, rank, units, k)


def _restriction_notes(restrictions: RelationRestrictions, given: dict[str, Array]) -> list[str]:
    notes = []
    if restrictions.added and "beta" in given:
        notes.append(
            "The restrictions do not tell the relations apart, so beta has "
            f"{counted(restrictions.added, 'more zero')}, at no cost in likelihood."
        )
    if not restrictions.df:
        notes.append("The restrictions at most identify the relations: there is nothing to test.")
    return notes


def _loglik(fit: Fit) -> float:
    return gaussian_loglik(fit.design, fit.sigma * fit.design.divisor)


def _restrictions_test(
    fit: Fit, unrestricted: Fit, restrictions: RelationRestrictions | None, subjects: list[str]
) -> Test | None:
    if restrictions is None or not restrictions.df:
        return None
    null = f"the restrictions on {listed(subjects, quote=False)} hold"
    still = ~fit.free[: restrictions.alpha.origin.shape[1]].any(axis=0)
    if still.any():
        exogenous = listed(np.array(fit.design.names)[still], quote=False)
        null += f" ({exogenous} {'is' if still.sum() == 1 else 'are'} weakly exogenous)"
    statistic = 2 * (_loglik(unrestricted) - _loglik(fit))
    return make_test("Likelihood-ratio test", null, statistic, restrictions.df)
