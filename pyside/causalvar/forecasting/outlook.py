"""What is asked of a forecast, and the distribution that answers it, as a mixture of normals."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core import limits
from causalvar.core.arguments import flag, whole
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.forecasting.mixture import mixture_quantile
from causalvar.forecasting.origin import Origin, origins_of, series_of
from causalvar.forecasting.periods import rows_in, to_end_of_period
from causalvar.forecasting.result import Forecast
from causalvar.forecasting.units import Units, View, growth_places
from causalvar.models.base.model import Model, fit_of
from causalvar.models.base.sampler import Settings
from causalvar.resampling.intervals import checked_levels
from causalvar.resampling.settings import settings_for


class Question(NamedTuple):
    """The arguments of `forecast`, checked."""

    horizon: int
    levels: Sequence[float]
    view: View
    settings: Settings
    exog: Any = None
    given: Any = None
    shocks: Any = None
    data: Any = None
    known: bool = False
    keep_draws: bool = False

    def origins(self, model: Model, lags: int) -> list[Origin]:
        """Where each unit's forecast starts, with all the steps that its periods need."""
        sample, period = model._fit.design.sample, self.view.period
        extra = rows_in(period, sample.index[sample.unit_rows[0]]) - 1
        origins = origins_of(model, lags, self.horizon + extra, self.data)
        return [
            to_end_of_period(each, period, self.horizon) if period else each for each in origins
        ]


def question_of(model: Model, **arguments: Any) -> Question:
    """Check all the arguments of `forecast`."""
    fit_of(model, "forecast", ())
    growing = growth_places(arguments["growth"], series_of(model).names)
    drawing = {name: arguments[name] for name in ("draws", "seed", "workers", "progress")}
    return Question(
        horizon=whole(arguments["horizon"], "horizon", 1, limits.HORIZON),
        levels=checked_levels(arguments["level"]),
        view=View(flag(arguments["original"], "original"), growing, arguments["period"]),
        settings=settings_for(model.nobs, **drawing),
        **{name: arguments[name] for name in ("exog", "given", "shocks", "data")},
        **{name: flag(arguments[name], name) for name in ("known", "keep_draws")},
    )


class Mixture(NamedTuple):
    """Normal laws ``[draw, row, K]`` in the filter's units, and weights that sum to 1.

    Simulated paths are laws with deviations of 0.
    """

    means: Array
    deviations: Array
    weights: Array

    @classmethod
    def of_paths(cls, paths: Array) -> "Mixture":
        """Equally likely paths."""
        return cls(paths, np.zeros(paths.shape), np.full(len(paths), 1 / len(paths)))

    def quantile(self, share: float) -> Array:
        """``[row, K]``."""
        if len(self.means) == 1:
            return self.means[0] + special.ndtri(share) * self.deviations[0]
        if not self.deviations.any() and not np.ptp(self.weights):
            return np.quantile(self.means, share, axis=0)
        return mixture_quantile(self.means, self.deviations, self.weights, share)

    def spread_around(self, point: Array) -> Array:
        """The root mean squared error of a forecast."""
        return np.sqrt(
            np.tensordot(self.weights, self.deviations**2 + (self.means - point) ** 2, 1)
        )


class Outlook(NamedTuple):
    """The future of every unit, with their rows one after another, in the filter's units.

    ``fields`` are further fields of the Forecast.
    """

    by: str | None
    origins: list[Origin]
    units: list[Units]
    point: Array
    mixture: Mixture
    paths: Array | None
    fields: dict[str, Any]

    def forecast(self, question: Question) -> Forecast:
        """The result, with the logs undone."""
        units, names = self.units[0], self.origins[0].names
        shares = [(1 + side * level) / 2 for level in question.levels for side in (-1, 1)]
        with np.errstate(all="ignore"):
            spread = units.shown_stderr(self.point, self.mixture.spread_around(self.point))
            tables = [units.shown(self.point), spread]
            tables += [units.shown(self.mixture.quantile(share)) for share in shares]
        if not np.isfinite(tables).all():
            raise ModelError(
                "the model is so explosive that forecast overflows. Ask for a shorter horizon."
            )
        index = labels_of(self.by, self.origins, [each.dates for each in self.units])
        point, stderr, *ends = (pd.DataFrame(values, index, names) for values in tables)
        past = labels_of(self.by, self.origins, [each.past_dates for each in self.units])
        history = units.shown(np.vstack([each.past for each in self.units]))
        bands = zip(question.levels, zip(ends[::2], ends[1::2], strict=True), strict=True)
        return Forecast(
            point=point,
            stderr=stderr,
            bands=dict(bands),
            paths=None if self.paths is None else units.shown(self.paths),
            _history=pd.DataFrame(history, past, names),
            _measures=units.measures(names),
            **self.fields,
        )


def labels_of(by: str | None, origins: Sequence[Origin], dates: Sequence[pd.Index]) -> pd.Index:
    """Each origin's dates; in a panel, after its unit."""
    if origins[0].unit is None:
        return dates[0]
    units = np.repeat(np.array([each.unit for each in origins], object), list(map(len, dates)))
    return pd.MultiIndex.from_arrays([units, dates[0].append(dates[1:])], names=[by, dates[0].name])
