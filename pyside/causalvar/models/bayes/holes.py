"""From tables with holes, or of several frequencies, to a Sample that says what was observed."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError, listed
from causalvar.core.types import Data
from causalvar.data.frames import as_frame
from causalvar.data.matching import matched_rows
from causalvar.data.prepare import prepare
from causalvar.data.runs.calendar import full_calendar
from causalvar.data.sample import Sample
from causalvar.io.dates.gaps import as_trading_days, refuse_repeats
from causalvar.io.dates.labels import has_dates, period_unit, periods_per_year
from causalvar.io.rows import notes_of
from causalvar.io.stages import stages_of, with_stages

_TABLE = pd.DataFrame | pd.Series | str | os.PathLike


def several_tables(data: Data) -> list[Any]:
    """The tables in a list, or in a dict if they differ in frequency; none, if it is one table."""
    if isinstance(data, list | tuple) and all(isinstance(each, _TABLE) for each in data):
        return list(data)
    if isinstance(data, Mapping) and all(isinstance(each, _TABLE) for each in data.values()):
        tables = [as_frame(each) for each in data.values()]
        if len({period_unit(table.index) for table in tables}) > 1:
            return [
                table.set_axis([str(name)], axis=1) if table.shape[1] == 1 else table
                for name, table in zip(data, tables, strict=True)
            ]
    return []


def joined(data: Data, aggregate: Mapping[str, str]) -> pd.DataFrame:
    """One table at the highest frequency, with each slower value in its period's last row."""
    tables = [as_frame(each) for each in several_tables(data) or [data]]
    for table in tables:
        refuse_repeats(table.index, "the data")
    if len(tables) == 1:
        return tables[0]
    for table in tables:
        if not isinstance(table.index, pd.PeriodIndex):
            raise DataError(
                f"the table of {listed(table.columns[:3])} is not dated by months, quarters or "
                "years, so it cannot be joined to the others. Date it so, or join them yourself."
            )
    finest = max((table.index for table in tables), key=lambda index: periods_per_year(index) or 0)
    slower = [name for table in tables if table.index.freq != finest.freq for name in table]
    if undeclared := [name for name in slower if name not in aggregate]:
        raise DataError(
            f"{listed(undeclared)} is not dated in {period_unit(finest)}. Say how it sums them up: "
            f'aggregate={{"{undeclared[0]}": "mean"}}, or "sum", "last" or "growth".'
        )
    moved = [table.set_axis(table.index.asfreq(finest.freq, how="end")) for table in tables]
    together = pd.concat(moved, axis=1).sort_index()
    together.attrs = {"notes": [note for table in tables for note in notes_of(table)]}
    if stages := [stage for table in tables for stage in stages_of(table.attrs.get("transform"))]:
        together.attrs["transform"] = with_stages(None, *stages)
    return as_frame(together)


def prepare_with_holes(
    table: pd.DataFrame, aggregate: Mapping[str, str], fill: bool, **options: Any
) -> tuple[Sample, list[str]]:
    """As `prepare` with these options, where the aggregates' columns, or all, may have holes."""
    if empty := [name for name in table if table[name].isna().all()]:
        raise DataError(
            f"column {listed(empty)} has no observation, so nothing tells what to draw in its "
            "holes. Leave it out."
        )
    table = table.iloc[slice(*np.flatnonzero(table.notna().any(axis=1))[[0, -1]] + [0, 1])]
    if not (has_dates(table.index) or table.index.is_unique):
        table = table.reset_index(drop=True)
    if fill and has_dates(table.index) and as_trading_days(table.index) is None:
        table = table.reindex(full_calendar(table.index))
    drawn = list(table) if fill else list(aggregate)
    standing_in = table.copy()
    finite = table[drawn].where(np.isfinite(table[drawn]))
    standing_in[drawn] = table[drawn].fillna(finite.interpolate(limit_direction="both"))
    sample, notes = prepare(standing_in, **options)
    if has_dates(table.index):
        observed = matched_rows(table, sample.index, "data").to_numpy(copy=True)
    else:
        observed = table.loc[sample.index].to_numpy(copy=True)
    edge = None
    if sample.edge is not None and not fill:
        edge = np.where(table.columns.isin(drawn), np.nan, sample.edge)
        if np.isnan(edge).all():
            edge = None
        else:
            notes.append("fill=True would use the later rows too.")
    return dataclasses.replace(sample, observed=observed, edge=edge), notes
