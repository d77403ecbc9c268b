"""Forecasts and their intervals."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import special

from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import DataError, ModelError, counted, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array, Data
from causalvar.data.dates.labels import date_label, future_index, has_dates, span
from causalvar.data.frames import as_floats
from causalvar.data.prepare import aligned
from causalvar.data.sample import Sample
from causalvar.dynamics.moving_average import ma_matrices, run_forward
from causalvar.models.base.build import notes_to_pass_on
from causalvar.models.base.model import Model, fit_of
from causalvar.resampling.intervals import band_columns, checked_levels

# So many of the last rows are kept, for the chart.
_HISTORY = 400


@record
class Forecast(Result):
    """Forecasts, as tables of future dates by variables.

    Attributes
    ----------
    point : DataFrame
        The forecasts.
    stderr : DataFrame
        The standard deviations of their errors.
    bands : dict
        For each level, the lower and the upper end.
    """

    point: pd.DataFrame
    stderr: pd.DataFrame
    bands: dict[float, tuple[pd.DataFrame, pd.DataFrame]]
    _history: pd.DataFrame

    _chart: ClassVar[str] = "forecast"

    @property
    def names(self) -> list[str]:
        """The variables."""
        return list(self.point.columns)

    @property
    def level(self) -> float:
        """The coverage of ``lower`` and ``upper``: the first level asked for."""
        return next(iter(self.bands))

    @property
    def lower(self) -> pd.DataFrame:
        """The lower end of the first level's interval."""
        return self.bands[self.level][0].copy()

    @property
    def upper(self) -> pd.DataFrame:
        """The upper end of the first level's interval."""
        return self.bands[self.level][1].copy()

    def _summary(self) -> Summary:
        ends = {"forecast": self.point, "lower": self.lower, "upper": self.upper}
        label = "date" if has_dates(self.point.index) else "row"
        return [
            f"Forecasts {span(self.point.index)}, with {100 * self.level:g}% intervals",
            *(
                Table(name, pd.DataFrame({end: ends[end][name] for end in ends}).rename_axis(label))
                for name in self.names
            ),
        ]

    def to_frame(self) -> pd.DataFrame:
        """One row for each variable and date: ``date step variable point stderr lower upper``.

        Later levels add columns such as ``lower_68``.
        """
        steps, k = self.point.shape
        tables = {"point": self.point, "stderr": self.stderr, **band_columns(self.bands)}
        rows = np.tile(np.arange(steps), k)
        return pd.DataFrame(
            {
                "date": self.point.index[rows],
                "step": rows + 1,
                "variable": self.point.columns.repeat(steps),
                **{name: table.to_numpy().T.ravel() for name, table in tables.items()},
            }
        )


def forecast(
    model: Model, horizon: int, *, level: float | Sequence[float] = 0.95, exog: Data = None
) -> Forecast:
    r"""Forecast every variable from the end of the sample (Lütkepohl 2005, section 2.2).

    .. math:: \hat y_{T+h} = \sum_j A_j \hat y_{T+h-j} + C d_{T+h}, \qquad
              \mathrm{MSE}(h) = \sum_{s<h} \Phi_s \Sigma \Phi_s'

    The intervals are normal ones. Like those of R's ``vars``, they take the coefficients as known.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model. Forecasts are of its reduced form, in the levels of its data.
    horizon : int
        The number of rows to forecast.
    level : float or list of float
        The coverage of the intervals. Several levels give a fan chart; ``lower`` and ``upper``
        are the first level's.
    exog : table, optional
        The future of the model's exogenous variables. Columns are matched by name, and rows by
        date if both the model and the table have dates.

    Returns
    -------
    Forecast
        With ``point``, ``lower``, ``upper`` and ``stderr``, each a table of future dates by
        variables, and ``bands``, which maps each level to its two ends. ``plot`` takes
        ``response``, ``labels`` and ``history``, the number of past rows to show.

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> ahead = cv.forecast(model, 8, level=[0.9, 0.68, 0.5])
    >>> ahead.point.shape
    (8, 2)
    """
    fit = fit_of(model, "forecast")
    sample, k, lags = fit.design.sample, fit.design.k, fit.design.lags
    horizon, levels = whole(horizon, "horizon", 1, limits.HORIZON), checked_levels(level)
    limits.within_limit(horizon * k**2, limits.CELLS // 10, "numbers behind the intervals")
    rows, dates = len(sample.index), future_index(sample.index, horizon)
    on_terms, on_exog = np.split(fit.levels[k * lags :], [len(sample.deterministic_labels)])
    used = on_exog.any(axis=1)
    future, exog_notes = _future_exog(sample, used, dates, exog)
    drift = sample.deterministic(rows, rows + horizon) @ on_terms + future @ on_exog[used]
    impact, variance_notes = _future_impact(model)
    with np.errstate(all="ignore"):
        point = run_forward(fit.lag_matrices, sample.values[rows - lags :], drift[None])[0]
        paths = ma_matrices(fit.lag_matrices[None], impact[None], horizon - 1)[0]
        stderr = np.sqrt(np.square(paths).sum(axis=2).cumsum(axis=0))
    if not np.isfinite([point, stderr]).all():
        raise ModelError(
            "the model is so explosive that forecast overflows. Ask for a shorter horizon."
        )

    def dated(values: Array) -> pd.DataFrame:
        return pd.DataFrame(values, dates, model.names, copy=True)

    widths = {each: special.ndtri((1 + each) / 2) * stderr for each in levels}
    return Forecast(
        point=dated(point),
        stderr=dated(stderr),
        bands={each: (dated(point - half), dated(point + half)) for each, half in widths.items()},
        _history=pd.DataFrame(
            sample.values[-_HISTORY:], sample.index[-_HISTORY:], model.names, copy=True
        ),
        notes=(
            *notes_to_pass_on(model),
            *exog_notes,
            *variance_notes,
        ),
    )


def _future_impact(model: Model) -> tuple[Array, list[str]]:
    """A root of the covariance that the errors have after the sample."""
    fit = model._fit
    impact, notes = fit.root, []
    if hasattr(model, "variance_ratios"):
        impact = impact * np.sqrt(np.ravel(model.variance_ratios))
        notes.append("The intervals use the variances after the break.")
    if fit.design.sample.weights is not None:
        notes.append("The intervals are those of rows of weight 1.")
    return impact, notes


def _future_exog(
    sample: Sample, used: Array, dates: pd.Index, exog: Any
) -> tuple[Array, list[str]]:
    """The future of the exogenous variables that are in some equation, and notes on the match."""
    names, horizon = [sample.exog_names[j] for j in np.flatnonzero(used)], len(dates)
    notes: list[str] = []
    if not names:
        if exog is not None and not sample.exog_names:
            raise ModelError("exog is given, but the model has no exogenous variables.")
        return np.empty((horizon, 0)), notes
    needed = f"{counted(horizon, 'future row')} of {listed(names)}, {span(dates)}"
    if exog is None:
        raise DataError(f"the forecast needs {needed}. Pass them as exog.")
    table = as_floats(exog, "exog")
    if isinstance(exog, np.ndarray | list | tuple):
        meant = list(sample.exog_names) if table.shape[1] == len(used) else names
        if table.shape[1] == len(meant) and list(table.columns) != meant:
            table = table.set_axis(meant, axis=1)
            if len(meant) > 1:
                notes.append(f"exog has no names, so its columns are taken to be {listed(meant)}.")
    if missing := [name for name in names if name not in table.columns]:
        raise DataError(f"exog has no column {listed(missing, 'or')}. The forecast needs {needed}.")
    if len(table) < horizon:
        raise DataError(f"exog has {counted(len(table), 'row')}, and the forecast needs {needed}.")
    if has_dates(dates) and has_dates(table.index):
        labelled = True
    else:
        labelled = not has_dates(dates) and dates.isin(table.index).all()
    if not labelled and len(table) > horizon:
        notes.append(
            f"exog has {len(table):,} rows; its first {horizon:,} are taken as the future."
        )
    try:
        table = aligned(
            table[names][: None if labelled else horizon], pd.DataFrame(index=dates), "exog"
        )
    except DataError as fault:
        raise DataError(f"the forecast needs {needed}, but {fault}") from None
    values = table.to_numpy()
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise DataError(
            f"exog has no finite value of '{names[column]}' in {date_label(dates[row])}. The "
            f"forecast needs {needed}."
        )
    return values, notes
