"""Where a forecast starts: the end of the model's own sample, or of other rows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, ModelError, counted, listed
from causalvar.core.types import Array, Data
from causalvar.data.frames import as_floats
from causalvar.data.matching import only_counts
from causalvar.data.prepare import prepare
from causalvar.data.runs.panel import names_units, split_units
from causalvar.data.sample import Ending, Sample
from causalvar.dynamics.measurement import measurement_of
from causalvar.io.dates.labels import future_index, has_dates, period_unit, span
from causalvar.io.stages import stages_of
from causalvar.models.base.model import Model

# So many of the last rows are kept, for the chart and for growth over a year.
_HISTORY = 400


class Origin(NamedTuple):
    """One unit's last unbroken rows, and what is known of its future.

    ``known`` is ``[H, K]``, with NaN but for a ragged edge. The last row lies ``shift`` periods
    after ``row``, the unit's last in the model's sample. If ``past`` holds estimates, ``observed``
    has it as it was given, with NaN in the holes. ``aggregates`` has the rule, and the rows in a
    period, of each column that is observed only in longer periods. ``is_drawn`` says that each draw
    has its own values in the holes.
    """

    unit: str | None
    past: pd.DataFrame
    dates: pd.Index
    deterministic: Array
    known: Array
    transform: str
    row: int
    shift: int = 0
    observed: Array | None = None
    aggregates: Mapping[str, tuple[str, int]] = {}
    is_drawn: bool = False

    @property
    def names(self) -> list[str]:
        """The variables."""
        return self.past.columns.tolist()


class Series(NamedTuple):
    """What a model forecasts, on its sample's rows. ``observed`` is None if nothing is filled."""

    names: list[str]
    values: Array
    observed: Array | None = None
    aggregates: Mapping[str, tuple[str, int]] = {}


def series_of(model: Model) -> Series:
    """The model's variables or, in a factor model, the series behind them."""
    if (measured := measurement_of(model)) is not None:
        return Series(measured.names, measured.filled, measured.data)
    sample, options = model._fit.design.sample, model.recipe[0].options
    rules = options.get("aggregate") or {}
    aggregates = {name: (rule, options["spans"][name]) for name, rule in rules.items()}
    return Series(model.names, sample.values, sample.observed, aggregates)


def pandemic_scales(model: Model) -> Array | None:
    """``(s0, s1, s2, rho)``, if the model has them."""
    scales = model._parts.get("hyperparameters", {}).get("pandemic_scales")
    return None if scales is None else np.array(scales, dtype=float)


def origins_of(model: Model, lags: int, horizon: int, data: Data) -> list[Origin]:
    """One origin for each unit, with at least ``lags`` rows."""
    sample, series = model._fit.design.sample, series_of(model)
    if data is None:
        return [_origin(sample, ending, lags, series) for ending in sample.endings(lags, horizon)]
    if model._is("latent") or series.observed is not None:
        raise ModelError(
            "data cannot move this model's forecast to other rows, since it starts from estimates "
            "of what was not observed. Forecast from cv.refit(model, data)."
        )
    return _other_origins(sample, lags, horizon, data, pandemic_scales(model) is not None)


def _other_origins(
    sample: Sample, lags: int, horizon: int, data: Data, timed: bool
) -> list[Origin]:
    """``timed`` says that the model's shocks depend on the date."""
    other = _other_sample(sample, data)
    own = dict(zip(sample.units or [None], sample.endings(0, 1), strict=True))
    timed = timed or sample.trend in ("trend", "both") or bool(sample.season)
    unit_rows, periods = dict(zip(own, sample.unit_rows, strict=True)), sample.periods
    origins = []
    for ending in other.endings(0, horizon):
        unit = _unit_of(ending, data, sample)
        if unit not in own:
            raise DataError(f"data has the unit '{unit}', for which the model has no constant.")
        rows = unit_rows[unit]
        theirs, ours = _table(other, ending.rows), _table(sample, rows)
        if timed:
            _require_placed(theirs, ours)
        _require_transformed_alike(theirs, other.transform, ours, sample.transform)
        new = _continued(_origin(other, ending, lags), _origin(sample, own[unit], lags), lags)
        shift = _shift(ours.index, periods[rows], new.past.index) if timed else 0
        future = sample.deterministic_at(np.full(horizon, new.row), shift + 1 + np.arange(horizon))
        origins.append(new._replace(unit=unit, deterministic=future, shift=shift))
    return origins


def _origin(sample: Sample, ending: Ending, lags: int, series: Series | None = None) -> Origin:
    series = series or Series(list(sample.names), sample.values)
    stop, horizon = ending.rows.stop, len(ending.dates)
    rows = slice(max(ending.rows.start, stop - max(_HISTORY, lags)), stop)
    known = np.full((horizon, len(series.names)), np.nan)
    if sample.edge is not None and series.names == list(sample.names):
        known[: len(sample.edge)] = sample.edge[:horizon]
    return Origin(
        unit=ending.unit,
        past=pd.DataFrame(series.values[rows], sample.index[rows], series.names, copy=True),
        dates=ending.dates,
        deterministic=ending.deterministic,
        known=known,
        transform=sample.transform or "",
        row=stop - 1,
        observed=None if series.observed is None else series.observed[rows],
        aggregates=series.aggregates,
        is_drawn=sample.observed is not None,
    )


def _table(sample: Sample, rows: slice) -> pd.DataFrame:
    return pd.DataFrame(sample.values[rows], sample.index[rows], list(sample.names))


def _shared_rows(theirs: pd.DataFrame, ours: pd.DataFrame) -> tuple[Array, Array]:
    """The values of both tables in the rows that have the same label."""
    if theirs.index.dtype != ours.index.dtype or not ours.index.is_unique:
        return theirs.to_numpy()[:0], ours.to_numpy()[:0]
    places = ours.index.get_indexer(theirs.index)
    return theirs.to_numpy()[places >= 0], ours.to_numpy()[places[places >= 0]]


def _require_placed(theirs: pd.DataFrame, ours: pd.DataFrame) -> None:
    """Rows that are merely counted may lie anywhere, unless they begin as the sample does."""
    new, old = _shared_rows(theirs, ours)
    if only_counts(theirs.index) and len(new) and not np.allclose(new[0], old[0], atol=0):
        raise DataError(
            "the model has a trend, seasons or a pandemic, and data has no dates to say where its "
            "rows lie. Pass the sample's rows too, from the first, with the new ones below them."
        )


def _require_transformed_alike(
    theirs: pd.DataFrame, their_record: str | None, ours: pd.DataFrame, our_record: str | None
) -> None:
    """By the two records; or by the values, if only one table has a record."""
    if not (their_record or our_record):
        return
    new, old = _shared_rows(theirs, ours)
    for place, name in enumerate(ours):
        if _steps(their_record, name) == _steps(our_record, name):
            continue
        column = ours[name]
        if their_record and our_record:
            alike = False
        elif len(new) and not only_counts(theirs.index):
            alike = np.median(np.abs(new[:, place] - old[:, place])) < column.std()
        else:
            alike = abs(theirs[name].median() - column.median()) < 5 * np.ptp(column)
        if not alike:
            raise DataError(
                f"'{name}' is not the same series in data as in the model. Pass data through "
                "cv.transform, with the log and diff that the model's data had."
            )


def _steps(record: str | None, name: str) -> tuple[bool, bool, int]:
    """Whether a record took a column's log, whether a natural one, and how many differences."""
    done = [each[name] for each in stages_of(record) if isinstance(each.get(name), dict)]
    logged, natural = (any(each.get(key) for each in done) for key in ("log", "natural"))
    return logged, natural, sum("levels" in each for each in done)


def _other_sample(sample: Sample, data: Data) -> Sample:
    names, by = list(sample.names), sample.by
    if sample.units and by and not names_units(data, by):
        raise DataError(f"data needs the column '{by}', which names the units.")
    rest, units = split_units(data, by) if by and names_units(data, by) else (data, None)
    table = as_floats(rest, "data")
    if isinstance(data, np.ndarray) and table.shape[1] == len(names) and not data.dtype.names:
        table = table.set_axis(names, axis=1)
    if missing := [name for name in names if name not in table or table[name].isna().all()]:
        raise DataError(f"data has no values of {listed(missing, 'or')}, which the model needs.")
    table = table[names]
    if isinstance(sample.index, pd.PeriodIndex) and len(table) == 1 and has_dates(table.index):
        # One date does not tell its frequency.
        table = table.set_axis(pd.PeriodIndex([pd.Period(table.index[0], sample.index.freq)]))
    if by and units is not None:
        table = table.assign(**{by: units})
    other = prepare(table, exclude="missing", by=None if units is None else by)[0]
    theirs, ours = period_unit(other.index), period_unit(sample.index)
    if theirs != ours and not {theirs, ours} & {"periods", "trading days"}:
        raise DataError(f"data is dated in {theirs}, and the model in {ours}.")
    return other


def _unit_of(ending: Ending, data: Data, sample: Sample) -> str | None:
    if not (sample.units and sample.by):
        return ending.unit
    return ending.unit or str(split_units(data, sample.by)[1][-1])


def _continued(new: Origin, own: Origin, lags: int) -> Origin:
    """The new origin, with the sample's last rows before its own if it carries them on."""
    past, dates = new.past, new.dates
    if has_dates(past.index) == has_dates(own.dates) and past.index[0] == own.dates[0]:
        past = pd.concat([own.past, past]).iloc[-max(_HISTORY, lags) :]
        dates = future_index(past.index, len(dates))
    if len(past) < lags:
        raise DataError(
            f"a forecast starts from {counted(lags, 'complete row')} without a gap, and data "
            f"ends with only {len(past)}, {span(past.index)}."
        )
    record = new.transform or own.transform
    return new._replace(past=past, dates=dates, transform=record, row=own.row)


def _shift(calendar: pd.Index, periods: Array, dates: pd.Index) -> int:
    """How many periods the last of ``dates`` lies after the last of the calendar."""
    if isinstance(calendar, pd.PeriodIndex) and dates.dtype == calendar.dtype:
        return int(dates.asi8[-1] - calendar.asi8[-1]) // calendar.freq.n
    for back, date in enumerate(dates[::-1] if has_dates(dates) == has_dates(calendar) else ()):
        if len(found := np.flatnonzero(calendar == date)):
            return int(periods[found[-1]] - periods[-1]) + back
    raise DataError(
        "the model has a trend, seasons or a pandemic, so data must be dated like its sample, "
        f"{span(calendar)}, or share a row's label with it."
    )


def by_unit(table: Any, by: str | None, origins: list[Origin], argument: str) -> list[Any]:
    """For each origin, its unit's rows of a table that names units, or None; or the whole table."""
    if by is None or origins[0].unit is None or isinstance(table, str | None):
        return [table] * len(origins)
    if not names_units(table, by):
        return [table] * len(origins)
    rest, units = split_units(table, by, argument)
    rows = pd.Series(units).groupby(units).indices
    return [rest.iloc[rows[each.unit]] if each.unit in rows else None for each in origins]
