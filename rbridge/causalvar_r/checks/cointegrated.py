"""A VECM against urca and vars."""

from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.types import Array
from causalvar.models.vecm.restrictions import span_of
from causalvar_r.checks import common
from causalvar_r.checks.ledger import Ledger
from causalvar_r.checks.neutral import Neutral
from causalvar_r.checks.reduced import beyond_vars
from causalvar_r.checks.structural import STRUCTURE, check_structural_vecm

# Our deterministic cases, as urca names them.
ECDET = {"const": "none", "restricted_const": "const", "restricted_trend": "trend"}
_ESTIMATES = ("beta", "alpha", "lag matrices", "residuals", "forecasts", *STRUCTURE)


def check_vecm(ledger: Ledger, model: Any, neutral: Neutral) -> None:
    """A VECM, or any model made from one."""
    verbs = [each.verb for each in model.recipe]
    options = model.recipe[verbs.index("vecm")].options
    case, rank, restricted = options["trend"], options["rank"], options["restrictions"] is not None
    if reason := _beyond_urca(neutral, case, verbs):
        ledger.skip(["rank tests", *_ESTIMATES], reason)
        return
    arguments = {**neutral.sample.arguments(), "lags": neutral.lags, "trend": case}
    spec = {"ecdet": ECDET[case], "rank": rank}
    r, tests = neutral.ask("cointegration", **spec), cv.johansen(**arguments)
    ledger.compare("eigenvalues", lambda: tests.eigenvalues, r["eigenvalues"])
    ledger.compare("trace statistics", lambda: tests.trace, r["trace"])
    ledger.compare("maximum-eigenvalue statistics", lambda: tests.max_eigen, r["max_eigen"])
    if rank in (0, neutral.k):
        ledger.skip(_ESTIMATES, "vars fails at rank 0 and at full rank.")
        return
    later = verbs[verbs.index("vecm") + 1 :]
    plain = not restricted and not later
    ledger.prefix = "" if plain else "unrestricted VECM: "
    _check_estimates(ledger, model if plain else cv.vecm(**arguments, rank=rank), neutral, r, case)
    ledger.prefix = ""
    if restricted and not later:
        _check_restrictions(ledger, model, neutral, options["restrictions"], case, spec)
    elif not restricted and model._fit.base is not None and model._fit.base.unrestricted:
        check_structural_vecm(ledger, model, neutral, **spec)
    elif later:
        ledger.skip(["coefficients", *STRUCTURE], "vars has no VECM with restricted equations.")


def _beyond_urca(neutral: Neutral, case: str, verbs: list[str]) -> str | None:
    if case not in ECDET:
        return f"urca lacks the deterministic case '{case}'."
    if neutral.lags < 2:
        return "urca needs two lags."
    return (
        "urca cannot leave out a lagged difference." if verbs[1] != "vecm" else beyond_vars(neutral)
    )


def _relation_map(neutral: Neutral, case: str) -> Array:
    """M such that the columns in R's relations are ours times M, up to a free constant."""
    matrix = np.diag(np.r_[1 / neutral.unit, [1.0] * (case != "const")])
    if case == "restricted_const":
        matrix[-1, :-1] = -neutral.mean / neutral.unit
    return matrix


def _check_estimates(
    ledger: Ledger, model: Any, neutral: Neutral, r: dict[str, Any], case: str
) -> None:
    unit, matrix = neutral.unit, _relation_map(neutral, case)
    leading = unit[: model.rank]
    ledger.compare(
        "beta",
        lambda: model.beta,
        matrix @ r["beta"] * leading,
        unit=np.outer(np.abs(matrix).sum(axis=1), leading),
    )
    ledger.compare(
        "alpha",
        lambda: model.alpha,
        r["alpha"] * unit[:, None] / leading,
        unit=unit[:, None] / leading,
    )
    ratios = unit[:, None] / unit
    ledger.compare(
        "lag matrices",
        lambda: model.lag_matrices,
        np.moveaxis(r["lag_matrices"], -1, 0) * ratios,
        unit=ratios,
    )
    ledger.compare("residuals", lambda: model.resid, r["resid"] * unit, unit=unit)
    common.check_responses(ledger, model, neutral, r)
    common.check_forecasts(ledger, model, neutral, r["forecasts"])
    common.check_residual_tests(ledger, model, neutral, r, portmanteau_df=False)


def _check_restrictions(
    ledger: Ledger, model: Any, neutral: Neutral, restrictions: Any, case: str, spec: dict[str, Any]
) -> None:
    if restrictions.rotation is None or not restrictions.df:
        ledger.skip("restriction test", "urca tests only restrictions that all relations share.")
        return
    inverse = np.linalg.inv(_relation_map(neutral, case))
    h = np.linalg.qr(
        inverse / restrictions.units @ span_of(restrictions.beta.scaled(restrictions.units))
    )[0]
    a = span_of(restrictions.alpha.scaled(1 / neutral.unit))
    both = {"h": h, "a": a}
    spans = {name: span if span.shape[1] < len(span) else None for name, span in both.items()}
    r = neutral.ask("relation_test", **spec, **spans)
    theirs = r if isinstance(r, str) else r["test"]
    if case == "const" or any(span is None for span in spans.values()):
        ledger.compare_tests("restriction test", lambda: model.overid, theirs)
    else:
        statistic = model.overid.statistic
        ledger.compare("restriction test, statistic", lambda: statistic, theirs, lambda t: t[0])
        ledger.skip("restriction test, p-value", "urca leaves the restricted term out of its df.")
    ledger.compare(
        "space of the restricted beta",
        lambda: _projection(inverse @ model.beta.to_numpy()),
        r,
        lambda found: _projection(found["beta"]),
    )


def _projection(columns: Array) -> Array:
    basis = np.linalg.qr(columns)[0]
    return basis @ basis.T
