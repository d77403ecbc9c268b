"""What to try after a failed test, in words."""

from collections.abc import Collection
from typing import Any

import pandas as pd
from scipy import special

from causalvar.core.errors import counted, listed
from causalvar.data.runs.exclusion import as_argument, spans_among
from causalvar.io.dates.labels import date_label, period_unit
from causalvar.models.base.model import Model

PORTMANTEAU = "portmanteau"
AUTOCORRELATION = "autocorrelation"
ARCH = "ARCH"
NORMALITY = "normality"
BREAK = "break"


def advise(
    model: Model,
    table: pd.DataFrame,
    failed: Collection[str],
    outliers: pd.DataFrame,
    date: Any,
    at_edge: bool,
) -> dict[str, str]:
    """Advice for each failed test. In ``table`` the system's rows have no equation."""
    texts = {
        PORTMANTEAU: _long_correlation(model),
        AUTOCORRELATION: _short_correlation(model, ARCH in failed),
        ARCH: (
            "The errors' variance changes over time{where}. The coefficients stay consistent, "
            'but the usual tests and bands do not. Use granger(cov="hc3") and '
            'irf(size=1, bootstrap="block"): bands for a shock of one standard deviation cover too '
            "little even with blocks. bvar(volatility=) models the change, and logs may remove it. "
            "If cv.stability shows one lasting "
            "change, use weights, or identify the shocks by it with svar(volatility=)."
        ),
        NORMALITY: (
            "The errors are not normal{where}. If their variance is constant, bootstrap bands and "
            "large-sample tests stay valid, "
            "but forecast intervals do not. {outliers}Non-normal shocks can also identify the "
            'structure: see discover(method="shape").'
        ),
        BREAK: (
            "The coefficients change{where}, most likely at {date}. Fit the rows before and from "
            "that date apart, and compare their responses; if only the mean "
            "moves, add a step dummy to exog."
        ),
    }
    if at_edge:
        texts[BREAK] = (
            "The coefficients change{where}, but the largest statistic lies at the edge of the "
            "dates searched, {date}, so that need not be when: the cause may lie beyond it. "
            "{outliers}Otherwise test a date beyond it with chow_test."
        )
    facts = {"outliers": _outlier_advice(model, outliers), "date": date_label(date)}
    return {
        test: text.format(where=_where(table, test), **facts)
        for test, text in texts.items()
        if test in failed
    }


def break_method(draws: int) -> str:
    """How the break search got its p-value."""
    if not draws:
        return (
            "The break's p-value is Bonferroni's bound over the dates searched, which assumes "
            "stationary data and a constant variance; draws= gives a bootstrap that does not."
        )
    return f"The break's p-value allows for the search over dates ({counted(draws, 'wild draw')})."


def _where(table: pd.DataFrame, test: str) -> str:
    rows = table[(table["test"] == test) & table["rejected"] & table["equation"].notna()]
    names = list(rows.sort_values("pvalue", kind="stable")["equation"][:3])
    return f", above all for {listed(names)}" if names else ""


def _short_correlation(model: Model, changing_variance: bool) -> str:
    remedy = f"Try lags={model.lags + 1} or more, or add a variable that is left out."
    if not (model._fit.base or model._fit).unrestricted:
        remedy = f"Check the unrestricted model: if it passes, exclude less. {remedy}"
    if changing_variance:
        remedy += " If neither helps, the changing variance may be what makes this test reject."
    return (
        "The errors are autocorrelated{where}, which biases the coefficients and all that follows "
        f"from them. {remedy}"
    )


def _long_correlation(model: Model) -> str:
    sample = model._fit.design.sample
    season = {"quarters": 4, "months": 12}.get(period_unit(sample.index))
    seasonal = f", or season={season} if the data are not seasonally adjusted"
    return (
        "The errors are correlated over longer spans. Try more lags"
        f"{seasonal if season and not sample.season else ''}. "
        "A changing variance or a break can also "
        "make this test reject."
    )


def _outlier_advice(model: Model, outliers: pd.DataFrame) -> str:
    # Normal errors pass this size anywhere in the sample 5% of the time.
    extreme = -special.ndtri(0.025 / (model.nobs * len(model.names)))
    found = outliers["date"][outliers["z"].abs() > extreme]
    if found.empty:
        return ""
    sample, when = model._fit.design.sample, dict.fromkeys(map(date_label, found))
    leave_out = as_argument([*sample.excluded, *spans_among(sample.index, found)])
    return (
        f"Check the data at {listed(when, quote=False)}; a one-period dummy in exog absorbs a "
        f"known event, and {leave_out} leaves it out. "
    )
