"""What R's methods on results need from Python, beyond the verbs."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import ModelError, listed
from causalvar.core.recipe import held_fixed, replay
from causalvar.core.result import Result
from causalvar.core.types import Array
from causalvar.models.base.covariance import coefficient_covariance
from causalvar.models.base.design import Design
from causalvar.models.base.model import Model, fit_of
from causalvar.present.chart import chart_of


def _method(name: str) -> Callable[..., Any]:
    def call(result: Result, **options: Any) -> Any:
        method = getattr(result, name, None)
        if method is None:
            raise ModelError(f"this kind of result has no {name}.")
        if unknown := set(options) - set(inspect.signature(method).parameters):
            raise ModelError(
                f"this kind of result takes no option {listed(sorted(unknown), 'or')}."
            )
        return method(**options)

    return call


def _vcov(model: Model) -> pd.DataFrame:
    cells = model.to_frame()
    labels = cells["equation"] + ":" + cells["regressor"]
    return pd.DataFrame(coefficient_covariance(fit_of(model, "vcov")), labels, labels)


def _vars_parts(model: Model, y: Array | None = None) -> dict[str, Any]:
    """What a ``varest`` or an ``svarest`` is built from; refitted on ``y``, if given."""
    fit = fit_of(model, "as_varest")
    sample = fit.design.sample
    if y is not None:
        sample = sample.with_values(np.ascontiguousarray(y, dtype=float))
        fit = replay(held_fixed(model.recipe), sample)
    in_levels = type(fit.design) is Design and sample.weights is None
    a = np.eye(fit.design.k) - fit.same_period.T
    return {
        "y": sample.values,
        "lags": fit.design.lags,
        "trend": sample.trend,
        "season": sample.season,
        "exog": sample.exog,
        "exog_names": sample.exog_names,
        "coef": fit.levels,
        "resid": fit.resid,
        "in_levels": in_levels,
        "unrestricted": in_levels and (fit.base or fit).unrestricted,
        "a": a,
        "b": a @ fit.root,
    }


METHODS: dict[str, Callable[..., Any]] = {
    **{name: _method(name) for name in ("to_frame", "to_latex", "to_dot", "write")},
    "chart": chart_of,
    "vcov": _vcov,
    "parameters": lambda model: model._parameters,
    "vars_parts": _vars_parts,
}
