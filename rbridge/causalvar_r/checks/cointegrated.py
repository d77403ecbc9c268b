"""A VECM against urca and vars."""

import contextlib
from typing import Any

import numpy as np
from scipy import linalg

import causalvar as cv
from causalvar.core.recipe import from_trait
from causalvar.core.types import Array
from causalvar.models.vecm.restrictions import span_of
from causalvar_r.checks import common
from causalvar_r.checks.comparison import ITERATED, ComparisonTable
from causalvar_r.checks.estimates import check_at_estimates, check_regressions
from causalvar_r.checks.reduced import beyond_vars
from causalvar_r.checks.standardised import StandardisedData, ask, centred_if_possible
from causalvar_r.checks.structural import check_structural_vecm

# Our deterministic cases, as urca names them.
ECDET = {"const": "none", "restricted_const": "const", "restricted_trend": "trend"}
_DOORNIK = {
    "none": "H_z",
    "restricted_const": "H_c",
    "const": "H_lc",
    "restricted_trend": "H_l",
    "both": "H_ql",
}
# tsDyn's p-values are another approximation. Up to 0.2, and for up to 20 variables, it is within
# 0.016 of ours.
_LARGEST_PVALUE, _PVALUE_GAP, _MOST_VARIABLES = 0.2, 0.02, 20
_EXTREME_RANK = "vars fails at rank 0 and at full rank."
_RESTRICTED = "vars has no restricted VECM."


def check_vecm(comparison: ComparisonTable, model: Any, standardised: StandardisedData) -> None:
    """A VECM, or a reduction of one."""
    own, *later = from_trait(model.recipe, "cointegrated")
    options, after_others = own.options, model.recipe[1] is not own
    case, rank, restrictions = options["trend"], options["rank"], options["restrictions"]
    arguments = {**standardised.sample.arguments(), "lags": standardised.lags, "trend": case}
    if (sample := standardised.sample).weights is not None:
        levels = cv.var(
            **sample.arguments(), lags=standardised.lags, trend=sample.trend, weights=sample.weights
        )
        arguments = {"data": levels, "trend": case}
    spec, plain = {"ecdet": ECDET.get(case), "rank": rank}, restrictions is None and not later
    reason = _beyond_urca(standardised, case, after_others)
    if after_others:
        comparison.skip(["rank tests", "beta"], str(reason))
        _check_given_beta(comparison, model, restrictions, str(reason))
        return
    general: Any = model if plain else cv.vecm(**arguments, rank=rank)
    r = rank_tests_in_r(general)
    if isinstance(r, str):
        comparison.skip(["rank tests", "beta"], f"R stops: {r}")
        _check_given_beta(comparison, model, restrictions, f"R stops: {r}")
        return
    with comparison.behind():
        check_rank_tests(comparison, cv.johansen(**arguments), r)
    if not reason and rank in (0, standardised.k):
        reason = _EXTREME_RANK
    with contextlib.nullcontext() if plain else comparison.behind("unrestricted VECM"):
        if not reason:
            _check_estimates(comparison, general, centred_if_possible(general._fit), r, case)
        else:
            _check_space(comparison, general, r, reason)
    if plain:
        return
    if restrictions is not None and not later and rank:
        _check_maximum(comparison, model, restrictions)
    if not reason and not later:
        _check_restrictions(comparison, model, standardised, restrictions, case, spec)
    _check_given_beta(comparison, model, restrictions, reason or _RESTRICTED)


def rank_tests_in_r(model: Any) -> Any:
    """What urca, or else a plain reduced-rank regression, gives on a VECM's rows and terms."""
    design = model._fit.design
    data = centred_if_possible(model._fit)
    if _beyond_urca(data, design.case, False):
        unscaled = StandardisedData(model._fit, centred=False)
        return unscaled.ask("reduced_rank", restricted=design.restricted or "")
    return data.ask("cointegration", ecdet=ECDET[design.case], rank=model.rank)


def _check_space(comparison: ComparisonTable, model: Any, r: Any, reason: str) -> None:
    if model.rank and "beta" in r:
        ours = _scaled_beta(model, StandardisedData(model._fit, centred=False))
        theirs = r["beta"][:, : model.rank]
        comparison.compare("space of beta", lambda: _projection(ours), theirs, _projection)
    _check_given_beta(comparison, model, None, reason)


def _scaled_beta(model: Any, data: StandardisedData) -> Array:
    return model.beta.to_numpy() * np.r_[data.unit, [1.0] * (len(model.beta) - data.k)][:, None]


def check_identified_vecm(comparison: ComparisonTable, model: Any, data: StandardisedData) -> None:
    """The identification of a VECM."""
    own = from_trait(model.recipe, "cointegrated")[0]
    case, rank = own.options["trend"], own.options["rank"]
    reason = _beyond_urca(data, case, model.recipe[1] is not own)
    if not reason and rank in (0, data.k):
        reason = _EXTREME_RANK
    if reason or own.options["restrictions"] is not None or not model._fit.base.unrestricted:
        check_at_estimates(comparison, model, reason or _RESTRICTED)
    else:
        check_structural_vecm(comparison, model, data, ecdet=ECDET[case], rank=rank)


def _check_maximum(comparison: ComparisonTable, model: Any, restrictions: Any) -> None:
    """At the maximum, each of alpha and beta is the restricted GLS estimate given the other."""
    fit, data = model._fit, StandardisedData(model._fit, centred=False)
    beta, alpha = _scaled_beta(model, data), model.alpha.to_numpy() / data.unit[:, None]
    rows = np.r_[data.unit, [1.0] * (len(beta) - data.k)]
    free = {
        "beta_moves": linalg.block_diag(*restrictions.beta.scaled(rows).bases),
        "alpha_moves": linalg.block_diag(*restrictions.alpha.scaled(1 / data.unit).bases),
    }
    r = data.ask(
        "switching_step", restricted=fit.design.restricted or "", alpha=alpha, beta=beta, **free
    )
    unit = np.outer(np.diag(data.regressor_map())[: fit.design.m], data.unit)
    comparison.compare("coefficients", lambda: model.coef, r, lambda r: r["coef"] * unit, unit=unit)
    comparison.compare(
        "alpha given beta", lambda: alpha, r, lambda r: r["alpha"], tolerance=ITERATED
    )
    comparison.compare("beta given alpha", lambda: beta, r, lambda r: r["beta"], tolerance=ITERATED)


def check_rank_tests(comparison: ComparisonTable, tests: Any, r: dict[str, Any]) -> None:
    """The eigenvalues, both statistics and, unless they were drawn, their p-values."""
    comparison.compare("eigenvalues", lambda: tests.eigenvalues, r["eigenvalues"])
    comparison.compare("trace statistics", lambda: tests.trace, r["trace"])
    comparison.compare("maximum-eigenvalue statistics", lambda: tests.max_eigen, r["max_eigen"])
    if tests.draw_count:
        comparison.skip("rank p-values", "R has no bootstrap of these tests.")
        return
    if len(tests.trace) > _MOST_VARIABLES:
        comparison.skip("rank p-values", "tsDyn's approximation drifts with so many variables.")
        return

    def capped(pvalues: Array) -> Array:
        # Differences count against the last entry, and so are absolute.
        return np.r_[np.minimum(pvalues, _LARGEST_PVALUE), 1.0]

    comparison.compare(
        "rank p-values",
        lambda: capped(np.r_[tests.trace_pvalues, tests.max_eigen_pvalues]),
        ask("rank_pvalues", r["trace"], r["max_eigen"], _DOORNIK[tests.trend]),
        capped,
        tolerance=_PVALUE_GAP,
    )


def _check_given_beta(
    comparison: ComparisonTable, model: Any, restrictions: Any, reason: str
) -> None:
    """The equations on our relations if R can estimate them, and else the likelihood."""
    if model._fit.base is None and restrictions is None:
        check_regressions(comparison, model, StandardisedData(model._fit, centred=False))
        comparison.skip("bands", reason)
    else:
        check_at_estimates(comparison, model, reason)


def _beyond_urca(standardised: StandardisedData, case: str, after_others: bool) -> str | None:
    if after_others:
        return "urca cannot leave out a lagged difference."
    if case not in ECDET:
        return f"urca lacks the deterministic case '{case}'."
    return "urca needs two lags." if standardised.lags < 2 else beyond_vars(standardised)


def _relation_map(standardised: StandardisedData, case: str) -> Array:
    """M such that the columns in R's relations are ours times M, up to a free constant."""
    matrix = np.diag(np.r_[1 / standardised.unit, ([1.0] if case != "const" else [])])
    if case == "restricted_const":
        matrix[-1, :-1] = -standardised.mean / standardised.unit
    return matrix


def _check_estimates(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    r: dict[str, Any],
    case: str,
) -> None:
    unit, matrix = standardised.unit, _relation_map(standardised, case)
    leading = unit[: model.rank]
    comparison.compare(
        "beta",
        lambda: model.beta,
        matrix @ r["beta"] * leading,
        unit=np.outer(np.abs(matrix).sum(axis=1), leading),
    )
    comparison.compare(
        "alpha",
        lambda: model.alpha,
        r["alpha"] * unit[:, None] / leading,
        unit=unit[:, None] / leading,
    )
    ratios = unit[:, None] / unit
    comparison.compare(
        "lag matrices",
        lambda: model.lag_matrices,
        np.moveaxis(r["lag_matrices"], -1, 0) * ratios,
        unit=ratios,
    )
    comparison.compare("residuals", lambda: model.resid, r["resid"] * unit, unit=unit)
    common.check_responses(comparison, model, standardised, r)
    common.check_forecasts(comparison, model, standardised, r["forecasts"])
    common.check_residual_tests(comparison, model, standardised, r, portmanteau_df=False)


def _check_restrictions(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    restrictions: Any,
    case: str,
    spec: dict[str, Any],
) -> None:
    if restrictions.rotation is None or not restrictions.df:
        comparison.skip(
            "restriction test", "urca tests only restrictions that all relations share."
        )
        return
    inverse = np.linalg.inv(_relation_map(standardised, case))
    h = np.linalg.qr(
        inverse / restrictions.units @ span_of(restrictions.beta.scaled(restrictions.units))
    )[0]
    a = span_of(restrictions.alpha.scaled(1 / standardised.unit))
    both = {"h": h, "a": a}
    spans = {name: span if span.shape[1] < len(span) else None for name, span in both.items()}
    r = standardised.ask("relation_test", **spec, **spans)
    theirs = r if isinstance(r, str) else r["test"]
    if case == "const" or any(span is None for span in spans.values()):
        comparison.compare_tests("restriction test", lambda: model.overid, theirs)
    else:
        statistic = model.overid.statistic
        comparison.compare("restriction test, statistic", lambda: statistic, theirs, lambda t: t[0])
        comparison.skip(
            "restriction test, p-value", "urca leaves the restricted term out of its df."
        )
    comparison.compare(
        "space of the restricted beta",
        lambda: _projection(inverse @ model.beta.to_numpy()),
        r,
        lambda found: _projection(found["beta"]),
    )


def _projection(columns: Array) -> Array:
    basis = np.linalg.qr(columns)[0]
    return basis @ basis.T
