"""What R's methods on results need from Python, beyond the verbs."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

import causalvar as cv
from causalvar.core.arguments import as_list
from causalvar.core.errors import ModelError, listed
from causalvar.core.recipe import from_trait, held_fixed, provider, replay
from causalvar.core.result import Result
from causalvar.core.types import Array
from causalvar.io.dates.labels import has_dates
from causalvar.models.base.covariance import coefficient_covariance, reduced_covariance
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, fit_of, unnamed
from causalvar.present.chart import chart_of
from causalvar.threshold.result import ThresholdVAR
from causalvar_r.checks.cointegrated import ECDET
from causalvar_r.checks.standardised import StandardisedData
from causalvar_r.checks.structural import is_blanchard_quah


def _method(name: str) -> Callable[..., Any]:
    def call(result: Result, **options: Any) -> Any:
        method = getattr(result, name, None)
        if method is None:
            raise ModelError(f"this kind of result has no {name}.")
        known = set(inspect.signature(method).parameters)
        # Cases check their own options.
        if "options" not in known and (unknown := set(options) - known):
            raise ModelError(
                f"this kind of result takes no option {listed(sorted(unknown), 'or')}."
            )
        return method(**options)

    return call


def _vcov(model: Model) -> pd.DataFrame:
    cells = model.to_frame()
    labels = cells["equation"] + ":" + cells["regressor"]
    if isinstance(model, ThresholdVAR):
        # Given the threshold, the regimes share no rows.
        labels = cells["case"] + ":" + labels
        return pd.DataFrame(block_diag(*map(_vcov, model.regimes.values())), labels, labels)
    return pd.DataFrame(coefficient_covariance(fit_of(model, "vcov")), labels, labels)


def counts_from_zero(value: Any) -> bool:
    """Whether a value is a model of rows that Python numbered, as one loaded from a file may be."""
    index = value._fit.design.sample.index if isinstance(value, Model) else None
    return isinstance(index, pd.RangeIndex) and index.start == 0 and index.name is None


def facts(result: Model) -> dict[str, Any]:
    """Each equation's fit, the rows' labels, and the number of parameters."""
    if isinstance(result, ThresholdVAR):
        fits = (_equations(each).assign(case=label) for label, each in result.regimes.items())
        equations = pd.concat(fits, ignore_index=True)
    else:
        equations = _equations(result)
    labels, dated = result.resid.index, has_dates(result._fit.design.index)
    levels = [*["unit"] * (labels.nlevels - 1), "date" if dated else "row"]
    rows = pd.DataFrame({name: labels.get_level_values(j) for j, name in enumerate(levels)})
    if counts_from_zero(result):
        rows["row"] += 1
    return {"equations": equations, "rows": rows, "parameters": result._parameters}


def _equations(result: Model) -> pd.DataFrame:
    fit, design = result._fit, result._fit.design
    errors = design.raw_factor[:, design.m :] - design.raw_factor @ fit.coef
    total = np.square(design.raw_factor[:, design.m :]).sum(axis=0)
    centred = np.zeros(design.k, bool) if design.const is None else fit.free[design.const]
    if centred.any():
        columns, const = design.factor * design.scale, design.factor[:, design.const]
        about_mean = columns[:, design.m :] - np.outer(const, const @ columns[:, design.m :])
        total = np.where(centred, np.square(about_mean).sum(axis=0), total)
    squares, freedom = np.square(errors).sum(axis=0), design.free_rows - fit.free.sum(axis=0)
    # A prior allows more coefficients than rows.
    variance = squares / np.where(freedom > 0, freedom, np.nan)
    equations = {
        "equation": result.names,
        "sigma": np.sqrt(variance),
        "df.residual": fit.freedom,
        "r.squared": 1 - squares / total,
        "adj.r.squared": 1 - variance / total * (design.nobs - centred),
    }
    return pd.DataFrame(equations)


def _update(model: Model, **changes: Any) -> Model:
    """`refit`, and for a plain VAR also the other arguments of `var`."""
    known = list(inspect.signature(cv.refit).parameters)[1:]
    others = {name: changes.pop(name) for name in list(changes) if name not in known}
    if not others:
        return cv.refit(model, **changes)
    is_plain = [step.verb for step in model.recipe] == ["var"]
    if not is_plain or not set(others) <= set(inspect.signature(cv.var).parameters):
        raise ModelError(
            f"update cannot change {listed(others)} in this model, only {listed(known)}. Fit it "
            "anew."
        )
    lags = changes.pop("lags", model.lags)
    sample = (cv.refit(model, **changes) if changes else model)._fit.design.sample
    if sample.is_broken:
        raise ModelError(f"update cannot change {listed(others)} across gaps. Call cv.var anew.")
    settings: dict[str, Any] = {"trend": sample.trend, "weights": sample.weights}
    return cv.var(**sample.arguments() | settings | others, lags=lags)


def _vars_parts(model: Model, y: Array | None = None) -> dict[str, Any]:
    """What an object of vars is built from; refitted on ``y``, if given."""
    fit = fit_of(model, "as_varest")
    sample = fit.design.sample
    if sample.is_broken or not StandardisedData(fit, centred=False).seasons_in_turn:
        raise ModelError(
            "vars cannot hold excluded dates, a panel, or seasons that follow the calendar. For "
            "responses as vars has them, use as_varirf(cv.irf(model))."
        )
    if y is not None:
        sample = sample.with_values(np.ascontiguousarray(y, dtype=float))
        fit = replay(held_fixed(model.recipe), sample)
    in_levels = type(fit.design) is Design and sample.weights is None
    base, last = fit.base or fit, unnamed(model).recipe[-1]
    a = np.eye(fit.design.k) - fit.same_period.T
    own_errors = base.estimator != "ols" or base.same_period.any()
    vecm = next((each.options for each in from_trait(model.recipe, "cointegrated")), None)
    pattern = last.options.get("pattern")
    return {
        "y": sample.values,
        "lags": fit.design.lags,
        "trend": sample.trend,
        "season": sample.season,
        "exog": sample.exog,
        "exog_names": sample.exog_names,
        "coef": fit.levels,
        "resid": fit.resid,
        "covariances": _covariances(base) if in_levels and own_errors and y is None else [],
        "in_levels": in_levels,
        "unrestricted": in_levels and base.unrestricted,
        "one_square_impact": len(fit.shock_labels.names) == fit.design.k
        and not any(provider(model.recipe, service) for service in ("paths", "sampler")),
        "a": a,
        "b": a @ fit.root,
        "blanchard_quah": in_levels
        and bool(pattern and pattern.reads_lags and is_blanchard_quah(pattern)),
        "ecdet": ECDET.get(vecm["trend"]) if vecm and sample.weights is None else None,
        "plain_vecm": bool(vecm and vecm["restrictions"] is None and base.unrestricted),
    }


def _covariances(fit: Fit) -> list[Array]:
    """The covariance of each reduced-form equation's coefficients."""
    m, k = fit.reduced.shape
    return [reduced_covariance(fit, np.tile(np.arange(k) == i, (m, 1))) for i in range(k)]


METHODS: dict[str, Callable[..., Any]] = {
    **{name: _method(name) for name in ("to_frame", "to_latex", "to_dot", "write")},
    "cases": lambda result, labels: {label: result[label] for label in as_list(labels)},
    "chart": chart_of,
    "vcov": _vcov,
    "facts": facts,
    "update": _update,
    "vars_parts": _vars_parts,
}
