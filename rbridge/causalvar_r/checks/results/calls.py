"""What a result was asked for, from its call or, for one stored without that, from its fields."""

import inspect
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.causality.feedback import FeedbackMeasures
from causalvar.core.errors import ModelError
from causalvar.models.base.model import Model
from causalvar.models.vecm.johansen import Johansen
from causalvar_r.checks.results.johansen import model_behind

_KINDS = (
    "a model, responses, shares, a Granger test, Geweke's measures, a forecast, a rank test, "
    "connectedness or a counterfactual"
)


def call_of(result: cv.Result, made_from: Model | None) -> tuple[str, Model, dict[str, Any]]:
    """The verb, its model and its other arguments."""
    if result._call is not None:
        verb, options = result._call.verb, dict(result._call.arguments)
        model = options.pop("model", None)
    else:
        verb, options = _from_fields(result, made_from)
        model = made_from
    if isinstance(result, Johansen):
        model = model_behind(result, options)
    if not isinstance(model, Model):
        raise ModelError("crosscheck needs a result of a fitted model, and not of a known process.")
    return verb, model, options


def _from_fields(result: Any, model: Any) -> tuple[str, dict[str, Any]]:
    name = type(result).__name__
    if not isinstance(
        result, cv.Responses | cv.VarianceShares | FeedbackMeasures | Johansen | cv.Forecast
    ):
        raise ModelError(
            f"crosscheck takes {_KINDS}. This {name} is none, or does not know how it was made: "
            "compute it again from its model, and check that."
        )
    if not isinstance(model, Model):
        raise ModelError(
            f"this {name} does not know its model. If an early release stored it, give the model "
            "as made_from=. If it came with Cases, such as their difference, check those whole."
        )
    if isinstance(result, FeedbackMeasures):
        return "geweke", _options(cv.geweke, cause=result.cause, effect=result.effect)
    if isinstance(result, Johansen):
        return "johansen", _options(cv.johansen, data=model, trend=result.trend)
    if isinstance(result, cv.Forecast):
        if result.shocks is not None or result.draw_count or result._measures:
            raise ModelError(
                "this forecast does not know its options. Compute it again from its model."
            )
        return "forecast", _options(
            cv.forecast, horizon=len(result.point), level=list(result.bands)
        )
    if isinstance(result, cv.VarianceShares):
        return "fevd", {"interval": None}
    if type(result) is not cv.Responses or not (
        result.orthogonal or result.shock_names == model.names
    ):
        raise ModelError("these responses do not know their options. Compute them again.")
    sizes = () if result._sizes is None else zip(result.shock_names, result._sizes, strict=True)
    size = {shock: each for shock, each in sizes if not np.isnan(each)}
    return "irf", {"interval": None, "size": size, "generalised": result.generalised}


def _options(verb: Any, **given: Any) -> dict[str, Any]:
    parameters = inspect.signature(verb).parameters
    return {name: each.default for name, each in parameters.items() if name != "model"} | given
