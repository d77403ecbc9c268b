"""Identified shocks against vars' SVAR, BQ and SVEC."""

from functools import partial
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.identification.recursive import causal_order
from causalvar.models.base import algebra
from causalvar_r.checks import common
from causalvar_r.checks.comparison import ITERATED, ComparisonTable
from causalvar_r.checks.estimates import check_at_estimates
from causalvar_r.checks.standardised import StandardisedData

# Each of vars' draws runs its optimiser again.
_RUNS = 5


def check_structure(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData
) -> None:
    """The identification of an unrestricted VAR."""
    last, k = model.recipe[-1], standardised.k
    last = last.held or last
    pattern = last.options.get("pattern")
    if "recursive" in last.kind.traits and last.options["arrows"].sum() == k * (k - 1) // 2:
        order = np.array(causal_order(last.options["arrows"]))
        r = standardised.ask("cholesky", order=order + 1)
        if _answered(comparison, model, r):
            common.check_responses(comparison, model, standardised, r, order=order, reselect=False)
    elif "recursive" in last.kind.traits:
        a = np.where(last.options["arrows"].T, np.nan, np.eye(k))
        _check_short_run(comparison, model, standardised, a, np.diag(np.full(k, np.nan)))
    elif pattern and not pattern.reads_lags:
        _check_short_run(comparison, model, standardised, pattern.a, pattern.b)
    elif pattern and is_blanchard_quah(pattern):
        r = standardised.ask("blanchard_quah")
        if _answered(comparison, model, r):
            unit = standardised.unit[:, None]
            comparison.compare(
                "long-run effects", lambda: model.long_run, r["long_run"] * unit, unit=unit
            )
            common.check_responses(comparison, model, standardised, r)
    else:
        check_at_estimates(comparison, model, "vars lacks this way of identifying shocks.")


def _answered(comparison: ComparisonTable, model: Any, r: Any) -> bool:
    """Whether R could fit the model. If not, what it can compute at our estimates is compared."""
    failure = r if isinstance(r, str) else r["responses"]
    if isinstance(failure, str):
        check_at_estimates(comparison, model, f"R stops: {' '.join(failure.split())}")
    return not isinstance(failure, str)


def is_blanchard_quah(pattern: Any) -> bool:
    """Whether a pattern has a triangular long run, and nothing else."""
    lower = np.where(np.tri(pattern.k), np.nan, 0.0)
    return bool(np.isnan(pattern.b).all()) and np.array_equal(
        pattern.long_run, lower, equal_nan=True
    )


def _misfit(impact: Array, sigma: Array) -> float:
    """What the likelihood minimises."""
    implied = impact @ impact.T
    return float(algebra.log_det(implied) + np.sum(algebra.inverse_covariance(implied) * sigma))


def _check_short_run(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData, a: Array, b: Array
) -> None:
    unit, identity = standardised.unit, np.eye(standardised.k)
    a_model, b_model = (b == identity).all(), (a == identity).all()
    if not a_model and (np.diag(a) != 1).any():
        check_at_estimates(comparison, model, "vars forces the diagonal of A to 1 in an AB model.")
        return
    # Equations are rescaled along with their variables, unless B = I fixes their scale.
    rows = np.ones((standardised.k, 1)) if a_model else unit[:, None]
    sizes = {"a": rows / unit, "b": rows}
    patterns = {"a": None if b_model else a / sizes["a"], "b": None if a_model else b / sizes["b"]}
    r = standardised.ask("short_run", **patterns, runs=_RUNS)
    if not _reached_ours(comparison, model, standardised, r):
        return
    signs = _signs(model, r)
    flipped = (signs < 0).any()
    parts = ["responses", "shares", *(["bands"] if not flipped else [])]
    common.check_responses(
        comparison,
        model,
        standardised,
        r,
        parts=parts,
        signs=signs,
        tolerance=ITERATED,
        reselect=False,
    )
    if flipped:
        comparison.skip(common.BANDS, "vars gives a shock the opposite sign here.")
    for name, size in sizes.items():
        if patterns[name] is not None and (f"{name}_stderr" in model._parts):
            comparison.compare(
                f"standard errors of {name.upper()}",
                partial(getattr, model, f"{name}_stderr"),
                r[f"{name}_stderr"] * size,
                unit=size,
                tolerance=ITERATED,
            )
    implied = r["responses"][0] @ r["responses"][0].T
    scales_free = np.isclose(
        np.sum(np.linalg.inv(implied) * _sigma(model, standardised)), standardised.k
    )
    if model.overid is not None and scales_free:
        comparison.compare_tests(
            "over-identification test", lambda: model.overid, r["overid"], tolerance=ITERATED
        )
    elif model.overid is not None:
        comparison.skip(
            "over-identification test", "vars omits a term of the statistic when scales are fixed."
        )


def _sigma(model: Any, standardised: StandardisedData) -> Array:
    return model._fit.base.sigma / np.outer(standardised.unit, standardised.unit)


def _signs(model: Any, r: dict[str, Any]) -> Array:
    """-1 for a shock that R turned the other way, where no positive diagonal settles it."""
    ours, theirs = model.impact.to_numpy(), r["responses"][0]
    unsettled = np.diag(theirs) < 1e-8
    alike = (ours / np.linalg.norm(ours, axis=1, keepdims=True) * theirs).sum(axis=0) > 0
    return np.where(unsettled & ~alike, -1.0, 1.0)


def _reached_ours(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData, r: Any
) -> bool:
    """Check that our likelihood is at least as high as R's, and say whether R's is as high."""
    if not _answered(comparison, model, r):
        return False
    sigma = _sigma(model, standardised)
    ours = _misfit(model.impact.to_numpy() / standardised.unit[:, None], sigma)
    lead = _misfit(r["responses"][0], sigma) - ours
    comparison.compare("likelihood, at least as high", lambda: np.minimum(lead, 0), 0.0)
    if lead > 1e-9:
        check_at_estimates(
            comparison, model, "vars' optimiser stops at a lower likelihood than ours."
        )
    return not lead > 1e-9


def check_structural_vecm(
    comparison: ComparisonTable, model: Any, standardised: StandardisedData, **spec: Any
) -> None:
    """The identification of an unrestricted VECM."""
    last, k = model.recipe[-1], standardised.k
    last, free = last.held or last, np.full((k, k), np.nan)
    pattern = last.options.get("pattern")
    if "recursive" in last.kind.traits and last.options["arrows"].sum() == k * (k - 1) // 2:
        b, long_run = np.where(last.options["arrows"].T | np.eye(k, dtype=bool), np.nan, 0.0), free
    elif (
        pattern
        and (pattern.a == np.eye(k)).all()
        and not np.nan_to_num([pattern.b, pattern.long_run]).any()
    ):
        b, long_run = pattern.b, pattern.long_run
    else:
        check_at_estimates(
            comparison, model, "vars' SVEC takes only zeros in the impact and in the long run."
        )
        return
    r = standardised.ask("structural_vecm", **spec, b=b, long_run=long_run, runs=0)
    if not _reached_ours(comparison, model, standardised, r):
        return
    signs, unit = _signs(model, r), standardised.unit[:, None]
    common.check_responses(
        comparison,
        model,
        standardised,
        r,
        parts=("responses", "shares"),
        signs=signs,
        tolerance=ITERATED,
    )
    if "long_run" in model._parts:
        comparison.compare(
            "long-run effects",
            lambda: model.long_run,
            r["long_run"] * unit * signs,
            unit=unit,
            tolerance=ITERATED,
        )
    comparison.skip(common.BANDS, "SVEC takes random starting values between its draws.")
