"""What a scenario takes as given: which variable has which value at which future date."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import DataError, ModelError, abridged, counted
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.frames import as_floats
from causalvar.forecasting.origin import Origin
from causalvar.forecasting.periods import weights_back
from causalvar.io.dates.labels import (
    date_label,
    future_index,
    has_dates,
    period_unit,
    periods_per_year,
    rows_between,
    span,
)
from causalvar.io.dates.naming import is_date_name

KNOWN = "known"


class Condition(NamedTuple):
    """A variable's value at a step, from 0; or over the period of ``rows`` rows that ends there."""

    step: int
    variable: int
    value: float
    rows: int = 1


@record
class Conditions:
    """Conditions in order of time, and ``drivers``, which marks the shocks that meet them.

    Each says that its variable, under ``weights[condition, back]`` from its step back, has
    ``values[condition, unit]``. Those are less what the past adds.
    """

    steps: Array
    variables: Array
    weights: Array
    values: Array
    drivers: Array

    @property
    def reach(self) -> int:
        """How many steps lie up to the last condition."""
        return int(self.steps[-1]) + 1

    def of(self, paths: Array, behind: int = 0) -> Array:
        """``[n, condition, x]``, of paths ``[n, step, K, x]`` that begin ``behind`` rows early."""
        total = np.zeros((len(paths), len(self.steps), paths.shape[3]))
        for back, weights in enumerate(self.weights.T):
            rows = behind + self.steps - back
            total += (weights * (rows >= 0))[:, None] * paths[:, rows.clip(0), self.variables]
        return total


def is_known(given: Any) -> bool:
    """Whether ``given`` asks for the values of a ragged edge."""
    return isinstance(given, str) and given == KNOWN


def conditions_of(
    wanted: Sequence[Sequence[Condition]], origins: Sequence[Origin], drivers: Array
) -> Conditions | None:
    """The conditions of some units, which differ only in their values."""
    if not (first := wanted[0]):
        return None
    names, aggregates = origins[0].names, origins[0].aggregates
    rules = (aggregates.get(names[each.variable], ("mean", 1))[0] for each in first)
    own = [weights_back(rule, each.rows) for rule, each in zip(rules, first, strict=True)]
    weights = np.array([np.pad(each, (0, max(map(len, own)) - len(each))) for each in own])
    values = np.array([[each.value for each in unit] for unit in wanted]).T
    for place, (each, shares) in enumerate(zip(first, own, strict=True)):
        if len(earlier := shares[each.step + 1 :]):
            pasts = [origin.past.to_numpy()[::-1, each.variable] for origin in origins]
            values[place] -= [past[: len(earlier)] @ earlier[: len(past)] for past in pasts]
    steps, variables = np.array([each[:2] for each in first]).T
    return Conditions(
        steps=steps, variables=variables, weights=weights, values=values, drivers=drivers
    )


def edge_conditions(origin: Origin) -> list[Condition]:
    """The values of the ragged edge."""
    cells = np.argwhere(~np.isnan(origin.known)).tolist()
    return [Condition(step, place, origin.known[step, place]) for step, place in cells]


def given_conditions(given: Any, origin: Origin) -> list[Condition]:
    """The argument ``given``, in order of time."""
    if is_known(given):
        return edge_conditions(origin)
    names, found = origin.names, []
    for name, column in [] if given is None else _columns(given, names):
        place = positions([name], names, "given")[0]
        if np.isinf(column).any():
            raise DataError(f"given: '{name}' has an infinite value.")
        filled = column.notna().to_numpy()
        periods = _periods(column.index, filled, origin, name)
        if len(set(periods)) < len(periods):
            raise DataError(
                f"given: '{name}' has two values for one date. The forecasts are in "
                f"{period_unit(origin.past.index)}, {span(origin.dates)}."
            )
        found += [
            Condition(step, place, value, rows)
            for (step, rows), value in zip(periods, column[filled], strict=True)
        ]
    return sorted(found, key=lambda each: (each.step, each.variable, each.rows))


def _columns(given: Any, names: Sequence[str]) -> list[tuple[str, pd.Series]]:
    if isinstance(given, pd.Series) and given.name is None:
        raise DataError('given must name its variable, as in {"rate": path}.')
    if isinstance(given, str) and "." not in given:
        raise ModelError(f"given must be a table of future values or '{KNOWN}', not '{given}'.")
    dates_among = isinstance(given, Mapping) and any(
        is_date_name(str(name)) and name not in names for name in given
    )
    if isinstance(given, Mapping) and not dates_among:
        return [(str(name), _path(path, str(name))) for name, path in given.items()]
    table = as_floats(given, "given")
    if isinstance(given, np.ndarray | list | tuple) and not set(table.columns) & set(names):
        if table.shape[1] != len(names):
            raise DataError(f"given has no names, so it needs all {counted(len(names), 'column')}.")
        table = table.set_axis(list(names), axis=1)
    return list(table.items())


def _path(path: Any, name: str) -> pd.Series:
    """One variable's values: by date, or from the first step on."""
    if isinstance(path, pd.Series | pd.DataFrame):
        table = as_floats(path, "given")
        if table.shape[1] != 1:
            raise DataError(f"given: '{name}' needs one column, not {table.shape[1]}.")
        return table.iloc[:, 0]
    labels = pd.Index(list(path), dtype=object) if isinstance(path, Mapping) else None
    values = as_list(path.values() if isinstance(path, Mapping) else path)
    try:
        return pd.Series(np.array(values, dtype=float), labels)
    except (TypeError, ValueError):
        raise DataError(f"given: '{name}' needs numbers, with NaN where it is free.") from None


def _periods(labels: pd.Index, filled: Array, origin: Origin, name: str) -> list[tuple[int, int]]:
    """For each label that has a value: its last step, from 0, and how many rows it spans."""
    dates, dated = origin.dates, has_dates(origin.dates)
    counts = labels.dtype.kind in "iu" and len(labels) and labels[0] in (0, 1)
    if counts and (np.diff(labels) == 1).all() and (dated or labels[0] < dates[0]):
        steps = np.flatnonzero(filled).tolist()
        if steps and steps[-1] >= len(dates):
            raise ModelError(
                f"given: '{name}' has a value at step {steps[-1] + 1}, and the horizon is "
                f"{len(dates)}. Ask for a longer horizon."
            )
        return [(step, 1) for step in steps]
    return [_period_of(label, origin, name) for label in labels[filled]]


def _period_of(label: Any, origin: Origin, name: str) -> tuple[int, int]:
    step, past = _step_of(label, origin, name), origin.past.index
    if not has_dates(past) or not isinstance(label, str | int | pd.Period):
        return step, 1
    # A week of another calendar meets two rows, and is no longer than they are.
    own = periods_per_year(pd.PeriodIndex([label])) if isinstance(label, pd.Period) else None
    if own and 2 * own > (periods_per_year(past) or np.inf):
        return step, 1
    inside = rows_between(past.append(future_index(past, len(origin.dates) + 1)), label, label)
    where = f"given: '{name}' has a value for all of {date_label(label)}, which"
    if inside[-1]:
        raise ModelError(
            f"{where} ends after the last forecast, {date_label(origin.dates[-1])}. Ask for a "
            "longer horizon."
        )
    if inside[0]:
        raise DataError(
            f"{where} reaches back to the start of the last unbroken rows, {span(past)}."
        )
    return int(np.flatnonzero(inside)[-1]) - len(past), int(inside.sum())


def _step_of(label: Any, origin: Origin, name: str) -> int:
    dates = origin.dates
    where = f"given: '{name}' has a value in {date_label(label)}"
    try:
        if has_dates(dates):
            found, later = rows_between(dates, label, label), rows_between(dates, label, None)
        else:
            found, later = dates == int(str(label)), dates >= int(str(label))
    except ValueError:
        raise DataError(f"{where}, but the forecasts run {span(dates)}: write it so.") from None
    if found.any():
        return int(found.argmax())
    if not later.any():
        raise ModelError(
            f"{where}, after the last forecast, {date_label(dates[-1])}. Ask for a longer horizon."
        )
    if not later.all():
        raise ModelError(f"{where}, for which there is no forecast. They run {span(dates)}.")
    raise ModelError(
        f"{where}, which is not a future date: the data end in "
        f"{date_label(origin.past.index[-1])}, and the forecasts run {span(dates)}. Leave out the "
        "past."
    )


def edge_notes(
    used: Sequence[Condition], origin: Origin, asked: bool, way_out: str = "known=True uses them"
) -> list[str]:
    """What became of the values that are known beyond the last complete row."""
    unused = ~np.isnan(origin.known)
    if asked and not unused.any() and origin.observed is None:
        return ["known adds nothing: no value is known after the last complete row."]
    for each in used:
        unused[each.step, each.variable] &= each.rows > 1
    if not unused.any():
        return []
    which = [
        f"'{name}' to {date_label(origin.dates[np.flatnonzero(column)[-1]])}"
        for name, column in zip(origin.names, unused.T, strict=True)
        if column.any()
    ]
    return [
        f"The forecast does not use the values known after {date_label(origin.past.index[-1])}: "
        f"{abridged(which, 'variable')}. {way_out}."
    ]
