"""What a scenario takes as given: which variable has which value at which future date."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import as_list, positions
from causalvar.core.errors import DataError, ModelError, abridged, counted
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.data.frames import as_floats
from causalvar.forecasting.origin import Origin
from causalvar.io.dates.labels import (
    date_label,
    has_dates,
    period_unit,
    periods_per_year,
    rows_between,
    span,
)
from causalvar.io.dates.naming import is_date_name

KNOWN = "known"


@record
class Conditions:
    """The given cells in order of time, and ``drivers``, which marks the shocks that meet them."""

    steps: Array
    variables: Array
    values: Array
    drivers: Array

    @property
    def reach(self) -> int:
        """How many steps lie up to the last condition."""
        return int(self.steps[-1]) + 1


def is_known(given: Any) -> bool:
    """Whether ``given`` asks for the values of a ragged edge."""
    return isinstance(given, str) and given == KNOWN


def conditions_of(cells: Array, drivers: Array) -> Conditions | None:
    """The conditions in ``[H, K]``, which is NaN where a forecast is free."""
    steps, variables = np.nonzero(~np.isnan(cells))
    if not len(steps):
        return None
    return Conditions(
        steps=steps, variables=variables, values=cells[steps, variables], drivers=drivers
    )


def given_cells(given: Any, origin: Origin) -> Array:
    """The argument ``given`` as ``[H, K]``."""
    names, cells = origin.names, np.full(origin.known.shape, np.nan)
    if is_known(given):
        return origin.known
    for name, column in [] if given is None else _columns(given, names):
        place = positions([name], names, "given")[0]
        if np.isinf(column).any():
            raise DataError(f"given: '{name}' has an infinite value.")
        filled = column.notna().to_numpy()
        steps = _steps(column.index, filled, origin, name)
        if len(set(steps)) < len(steps):
            raise DataError(
                f"given: '{name}' has two values for one date. The forecasts are in "
                f"{period_unit(origin.past.index)}, {span(origin.dates)}."
            )
        cells[steps, place] = column[filled]
    return cells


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


def _steps(labels: pd.Index, filled: Array, origin: Origin, name: str) -> list[int]:
    """The step, from 0, of each label that has a value."""
    dates, dated = origin.dates, has_dates(origin.dates)
    counts = labels.dtype.kind in "iu" and len(labels) and labels[0] in (0, 1)
    if counts and (np.diff(labels) == 1).all() and (dated or labels[0] < dates[0]):
        steps = np.flatnonzero(filled).tolist()
        if steps and steps[-1] >= len(dates):
            raise ModelError(
                f"given: '{name}' has a value at step {steps[-1] + 1}, and the horizon is "
                f"{len(dates)}. Ask for a longer horizon."
            )
        return steps
    own, wanted = periods_per_year(labels), periods_per_year(origin.past.index)
    if len(labels) > 1 and own and wanted and own < wanted / 2:
        raise DataError(
            f"given is dated in {period_unit(labels)}, and the forecasts in "
            f"{period_unit(origin.past.index)}. Bring them to one frequency."
        )
    return [_step_of(label, origin, name) for label in labels[filled]]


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
    # A table's dates may have been read as longer periods than were meant; text cannot.
    if found.sum() > 1 and isinstance(label, str | int):
        raise DataError(f"{where}, which spans several forecasts. Give each of them a value.")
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


def edge_notes(cells: Array, origin: Origin, given: Any) -> list[str]:
    """What became of the values that are known beyond the last complete row."""
    known = ~np.isnan(origin.known)
    if is_known(given) and not known.any():
        return [f"given='{KNOWN}' adds nothing: no value is known after the last complete row."]
    unused = known & np.isnan(cells)
    if not unused.any():
        return []
    which = [
        f"'{name}' to {date_label(origin.dates[np.flatnonzero(column)[-1]])}"
        for name, column in zip(origin.names, unused.T, strict=True)
        if column.any()
    ]
    way_out = f"given='{KNOWN}' uses them" if given is None else "Add them to given to use them"
    return [
        f"The forecast does not use the values known after {date_label(origin.past.index[-1])}: "
        f"{abridged(which, 'variable')}. {way_out}."
    ]
