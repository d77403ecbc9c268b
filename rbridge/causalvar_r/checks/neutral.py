"""A model's data as R gets them, and the way back to the user's units.

``vars`` goes silently wrong on some names, units and means, so it sees variables called v1, v2,
... whose errors have a standard deviation near 1, centred if that leaves the model the same.
"""

from pathlib import Path
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.diagnostics.arch import most_arch_lags
from causalvar.models.base.fit import Fit
from causalvar_r import session

HORIZON, RUNS, LEVEL = 12, 20, 0.9

_ORACLE = Path(__file__).with_name("oracle.R")
# The ARCH regression grows with the fourth power of the variables, and R's is slow.
_MOST_ARCH_REGRESSORS = 300


def ask(function: str, *arguments: Any) -> Any:
    """Call a function of the oracle."""
    return session.call(_ORACLE, function, *arguments)


class Neutral:
    """The scaled sample of a fit: ``(values - mean) / unit``."""

    def __init__(self, fit: Fit, *, centred: bool) -> None:
        self.sample = sample = fit.design.sample
        self.lags, self.k, nobs = fit.design.lags, fit.design.k, fit.design.nobs
        self.unit = np.sqrt(np.square(fit.weighted_resid).mean(axis=0))
        self.exog_unit = np.where(sample.exog.std(axis=0) > 0, sample.exog.std(axis=0), 1.0)
        if not (np.isfinite(self.unit) & (self.unit > 0)).all():
            self.unit = sample.values.std(axis=0)
        self.mean = sample.values.mean(axis=0) * centred
        self.exog_mean = sample.exog.mean(axis=0) * centred
        self.horizon = min(HORIZON, nobs)
        self.portmanteau_lags = min(max(16, 2 * self.lags), nobs - 1)
        self.lm_lags = 2
        products = self.k * (self.k + 1) // 2
        self.arch_lags = max(
            0, min(2, most_arch_lags(nobs, self.k) - 1, _MOST_ARCH_REGRESSORS // products)
        )

    @property
    def floor(self) -> float:
        """The relative error that the data's own rounding causes, given a large mean."""
        return float(
            100 * np.finfo(float).eps * (np.abs(self.sample.values).max(axis=0) / self.unit).max()
        )

    def ask(self, function: str, **more: Any) -> Any:
        """Call a function of the oracle on this sample."""
        sample = self.sample
        exog = (sample.exog - self.exog_mean) / self.exog_unit
        spec = {
            "y": (sample.values - self.mean) / self.unit,
            "x": exog if sample.exog_names else None,
            "p": self.lags,
            "type": sample.trend,
            "season": sample.season,
            "weights": sample.weights,
            "horizon": self.horizon,
            "runs": RUNS,
            "level": LEVEL,
            "pt_lags": self.portmanteau_lags,
            "lm_lags": self.lm_lags,
            "arch_lags": self.arch_lags,
        }
        return ask(function, spec | more)

    def future_exog(self) -> dict[str, Array] | None:
        """The path that both sides forecast with: the sample's first rows again."""
        return (
            dict(zip(self.sample.exog_names, self.sample.exog[: self.horizon].T, strict=True))
            or None
        )

    def regressor_map(self) -> Array:
        """M such that R's columns are ours times M: lags, terms, then the current values."""
        fixed = len(self.sample.deterministic_labels)
        unit = np.concatenate([*[self.unit] * self.lags, np.ones(fixed), self.exog_unit, self.unit])
        mean = np.concatenate(
            [*[self.mean] * self.lags, np.zeros(fixed), self.exog_mean, self.mean]
        )
        matrix = np.diag(1 / unit)
        if mean.any():
            matrix[self.k * self.lags] -= mean / unit
        return matrix
