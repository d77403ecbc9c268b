"""Comparisons that several kinds of model share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.core.types import Array
from causalvar_r.checks.comparison import CLOSED_FORM, ComparisonTable
from causalvar_r.checks.standardised import LEVEL, StandardisedData

BANDS = "bands, draw for draw"
SERIAL = {
    "portmanteau": "portmanteau test",
    "adjusted": "adjusted portmanteau test",
    "bg": "Breusch-Godfrey test",
    "es": "Edgerton-Shukur test",
}


def check_coefficients(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    r: dict[str, Any],
    *,
    tolerance: float = CLOSED_FORM,
) -> None:
    """Coefficients, standard errors and the covariance."""
    rows, size = len(model.coef), len(r["coef"])
    matrix = standardised.regressor_map()[:size, :size]
    coef = matrix @ r["coef"] * standardised.unit
    if standardised.mean.any():
        coef[standardised.k * standardised.lags] += standardised.mean
    stderr = (
        np.sqrt(np.einsum("ia,abe,ib->ie", matrix, r["covariance"], matrix, optimize=True))
        * standardised.unit
    )
    unit = np.outer(np.abs(matrix).sum(axis=1), standardised.unit)[:rows]
    comparison.compare(
        "coefficients", lambda: model.coef, coef[:rows], unit=unit, tolerance=tolerance
    )
    comparison.compare(
        "standard errors", lambda: model.stderr, stderr[:rows], unit=unit, tolerance=tolerance
    )
    square = np.outer(standardised.unit, standardised.unit)
    comparison.compare(
        "covariance", lambda: model.sigma, r["sigma"] * square, unit=square, tolerance=tolerance
    )


def check_responses(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    r: dict[str, Any],
    *,
    parts: Sequence[str] = ("responses", "shares", "bands"),
    order: Array | None = None,
    signs: Any = 1.0,
    tolerance: float = CLOSED_FORM,
    **options: Any,
) -> None:
    """Responses, shares and bands. R has the variables in ``order``; ``options`` go to `irf`."""
    back, horizon = (
        np.arange(standardised.k) if order is None else np.argsort(order),
        standardised.horizon,
    )
    unit = standardised.unit[:, None]

    def ordered(paths: Array) -> Array:
        return paths[..., back[:, None], back]

    def ends() -> list[Array]:
        result = cv.irf(model, horizon, level=LEVEL, indices=r["bands"]["rows"], **options)
        return [np.asarray(result.lower), np.asarray(result.upper)]

    if "responses" in parts:
        comparison.compare(
            "responses",
            lambda: cv.irf(model, horizon, draws=0).point,
            r["responses"],
            lambda paths: ordered(paths) * unit * signs,
            unit=unit,
            tolerance=tolerance,
        )
    if "shares" in parts:
        comparison.compare(
            "variance decomposition",
            lambda: cv.fevd(model, horizon).point,
            r["shares"],
            ordered,
            tolerance=tolerance,
        )
    if "bands" in parts and standardised.design.divisor <= standardised.k:
        comparison.skip(BANDS, "With so few rows, the draws' covariances are singular.")
    elif "bands" in parts:
        comparison.compare(
            BANDS,
            ends,
            r["bands"],
            lambda bands: ordered(np.moveaxis(bands["ends"], -1, 0)) * unit,
            unit=unit,
            tolerance=tolerance,
        )


def check_forecasts(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    theirs: Any,
    *,
    intervals: bool = True,
) -> None:
    """Forecasts, and their 95% intervals."""

    def ours() -> Any:
        return cv.forecast(model, standardised.horizon, exog=standardised.future_exog())

    unit = standardised.unit
    comparison.compare(
        "forecasts",
        lambda: ours().point,
        theirs,
        lambda r: r[:, 0] * unit + standardised.mean,
        unit=unit,
    )
    if intervals:
        comparison.compare(
            "forecast intervals",
            lambda: ours().upper - ours().point,
            theirs,
            lambda r: r[:, 3] * unit,
            unit=unit,
        )


def check_residual_tests(
    comparison: ComparisonTable,
    model: Any,
    standardised: StandardisedData,
    r: dict[str, Any],
    *,
    portmanteau_df: bool,
) -> None:
    """Autocorrelation, ARCH and normality. ``portmanteau_df`` says whether vars has those right."""
    for kind, quantity in SERIAL.items():
        lags = standardised.lm_lags if kind in ("bg", "es") else standardised.portmanteau_lags

        def ours(kind: Any = kind, lags: int = lags) -> Any:
            return cv.serial_test(model, lags, kind=kind)

        if kind in ("bg", "es") and model._is("cointegrated"):
            comparison.skip(quantity, "vars tests a VECM as if its rank were not restricted.")
        elif portmanteau_df or kind in ("bg", "es"):
            comparison.compare_tests(quantity, ours, r[kind])
        else:
            comparison.compare(
                f"{quantity}, statistic", lambda: ours().statistic, r[kind], lambda test: test[0]
            )
            comparison.skip(
                f"{quantity}, p-value", "vars miscounts the degrees of freedom of this model."
            )
    if standardised.arch_lags:
        comparison.compare_tests(
            "ARCH test", lambda: cv.arch_test(model, standardised.arch_lags), r["arch"]
        )
    else:
        comparison.skip(
            "ARCH test", "Its regression has too many columns for these rows, or for R."
        )

    def normality() -> list[Any]:
        test = cv.normality_test(model)
        return [test, test.parts["skewness"], test.parts["kurtosis"]]

    theirs = r["normality"]
    comparison.compare_tests(
        "normality test", normality, theirs if isinstance(theirs, str) else theirs.T
    )
