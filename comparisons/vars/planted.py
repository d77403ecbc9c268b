"""A model or a result with a small error planted in it, which the cross-check must catch."""

import dataclasses
from typing import Any

import numpy as np

import causalvar as cv
from causalvar.threshold.result import ThresholdVAR

ERROR = 1e-5
# Each kind of result's main number.
_FIELDS = ("point", "statistic", "trace", "measures", "table")


def planted(value: Any) -> Any:
    """The same, but for a relative error in its coefficients, its impact or its main number."""
    if isinstance(value, cv.Cases):
        return dataclasses.replace(value, _results=list(map(planted, value.values())))
    if not isinstance(value, cv.Model):
        name = next(name for name in _FIELDS if name in vars(value))
        return dataclasses.replace(value, **{name: vars(value)[name] * (1 + ERROR)})
    if isinstance(value, ThresholdVAR):
        # Its regimes are fitted on first use.
        wrong = dataclasses.replace(value)
        vars(wrong)["_regimes"] = planted(value.regimes)
        return wrong
    fit = value._fit
    if fit.base is None:
        return dataclasses.replace(
            value, _fit=dataclasses.replace(fit, coef=fit.coef * (1 + ERROR))
        )
    turned = fit.impact + ERROR * np.sqrt(np.diag(fit.sigma))[:, None]
    return dataclasses.replace(value, _fit=dataclasses.replace(fit, impact=turned))
