"""A model's data as R gets them, and the way back to the user's units.

``vars`` goes silently wrong on some names, units and means, so it sees variables called v1, v2,
... whose errors have a standard deviation near 1, centred if that leaves the model the same.
"""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from causalvar.core.types import Array
from causalvar.data.exog_lags import future_with_lags, without_exog_lags
from causalvar.data.sample import TRENDS
from causalvar.diagnostics.arch import most_arch_lags
from causalvar.models.base.error_correction import ErrorCorrection, free_terms
from causalvar.models.base.fit import Fit
from causalvar_r import session

HORIZON, RUNS, LEVEL = 12, 20, 0.9

_ORACLE = tuple(map(Path(__file__).with_name, ("oracle.R", "equations.R")))
# The ARCH regression grows with the fourth power of the variables, and R's is slow.
_MOST_ARCH_REGRESSORS = 300
_SINGULAR, _LOOSEST = 1e-13, 1e-2


def asker(*scripts: Path) -> Callable[..., Any]:
    """What calls a function of the oracle or of these scripts. If R stops, it gives the message."""
    return functools.partial(session.call, (*_ORACLE, *scripts), "answer")


ask = asker()


class StandardisedData:
    """The scaled sample of a fit: ``(values - mean) / unit``."""

    def __init__(self, fit: Fit, *, centred: bool) -> None:
        self.design = fit.design
        self.sample = sample = fit.design.sample
        self.lags, self.k, nobs = fit.design.lags, fit.design.k, fit.design.nobs
        self.unit = np.sqrt(np.square(fit.weighted_resid).mean(axis=0))
        self.exog_unit = np.where(sample.exog.std(axis=0) > 0, sample.exog.std(axis=0), 1.0)
        if not (np.isfinite(self.unit) & (self.unit > 0)).all():
            self.unit = sample.values.std(axis=0)
        self.mean = sample.values.mean(axis=0) * centred
        # A constant in the relations alone cannot take up the means of the exogenous variables.
        self.exog_mean = sample.exog.mean(axis=0) * (centred and fit.design.const is not None)
        self.horizon = min(HORIZON, nobs)
        self.portmanteau_lags = min(max(16, 2 * self.lags), nobs - 1)
        self.lm_lags = 2
        products = self.k * (self.k + 1) // 2
        self.arch_lags = max(
            0, min(2, most_arch_lags(nobs, self.k) - 1, _MOST_ARCH_REGRESSORS // products)
        )

    @property
    def floor(self) -> float:
        """The relative error that rounding causes, given a large mean or near collinearity."""
        mean = (np.abs(self.sample.values).max(axis=0) / self.unit).max()
        sizes = np.linalg.svdvals(self.design.factor)
        # A prior allows more regressors than rows, and then makes up for them.
        condition = sizes[0] / sizes[-1] if sizes[-1] > _SINGULAR else 1.0
        # vars solves normal equations for its tests, which squares the condition number.
        worst = min(10 * condition**2, _LOOSEST / np.finfo(float).eps)
        return float(np.finfo(float).eps * max(100 * mean, worst))

    @property
    def season_of(self) -> Array:
        """Each row's season, from 0."""
        sample, count = self.sample, (self.sample.season or 1) - 1
        first = len(TRENDS[sample.trend])
        dummies = sample.deterministic(0, len(sample.values))[:, first : first + count]
        return np.column_stack([dummies, np.zeros(len(dummies))]).argmax(axis=1)

    @property
    def seasons_in_turn(self) -> bool:
        """Whether the seasons follow the count of rows, as they do in vars."""
        return np.array_equal(self.season_of, self.sample.periods % (self.sample.season or 1))

    def ask(self, function: str, *scripts: Path, **more: Any) -> Any:
        """Call a function of the oracle, or of these scripts, on this sample."""
        sample = self.sample
        exog = (sample.exog - self.exog_mean) / self.exog_unit
        spec = {
            "y": (sample.values - self.mean) / self.unit,
            "x": exog if sample.exog_names else None,
            "future_x": (self._future - self.exog_mean) / self.exog_unit
            if sample.exog_names
            else None,
            "p": self.lags,
            "type": sample.trend,
            "season": sample.season,
            "weights": sample.weights,
            "period": sample.periods,
            "unit": sample.unit_of,
            "run": sample.run_of,
            "season_of": self.season_of,
            "horizon": self.horizon,
            "runs": RUNS,
            "level": LEVEL,
            "pt_lags": self.portmanteau_lags,
            "lm_lags": self.lm_lags,
            "arch_lags": self.arch_lags,
        }
        return asker(*scripts)(function, spec | more)

    @property
    def _future(self) -> Array:
        """The path that both sides forecast with: the sample's first rows again."""
        given = without_exog_lags(self.sample).exog[: self.horizon]
        return future_with_lags(self.sample, -1, given) if self.sample.exog_lags else given

    def future_exog(self) -> dict[str, Array] | None:
        """That path, by name."""
        return dict(zip(self.sample.exog_names, self._future.T, strict=True)) or None

    def regressor_map(self, *, levels: bool = False) -> Array:
        """M such that R's columns are ours times M: lags, terms, then the current values."""
        fixed = len(self.sample.deterministic_labels)
        if isinstance(self.design, ErrorCorrection) and not levels:
            # This form is never centred, and R gets the same relations.
            terms = np.r_[np.ones(fixed), self.exog_unit][free_terms(self.sample, self.design.case)]
            changes = np.tile(self.unit, self.lags - 1)
            return np.diag(1 / np.r_[np.ones(self.design.rank), changes, terms, self.unit])
        unit = np.concatenate([*[self.unit] * self.lags, np.ones(fixed), self.exog_unit, self.unit])
        mean = np.concatenate(
            [*[self.mean] * self.lags, np.zeros(fixed), self.exog_mean, self.mean]
        )
        matrix = np.diag(1 / unit)
        if mean.any():
            matrix[self.k * self.lags] -= mean / unit
        return matrix


def centred_if_possible(fit: Fit) -> StandardisedData:
    """The scaled sample, centred if the model has a constant."""
    return StandardisedData(fit, centred="const" in fit.design.sample.deterministic_labels)
