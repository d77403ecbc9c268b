"""Columns that are observed only as aggregates over longer periods."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import choice
from causalvar.core.errors import DataError, ModelError
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.io.dates.labels import date_label, period_unit

KINDS = ("mean", "sum", "last", "growth")


def weights_of(kind: str, span: int) -> Array:
    """An aggregate's weights, oldest first, on the rows up to the last of a period of ``span``.

    ``growth`` is the change in the period's mean level (Mariano and Murasawa 2003).
    """
    ones = np.ones(span)
    if kind == "growth":
        return np.convolve(ones, ones) / span
    return {"mean": ones / span, "sum": ones, "last": np.eye(span)[-1]}[kind]


def checked_kinds(aggregate: Any) -> dict[str, str]:
    """The argument ``aggregate`` as each column's kind."""
    if not isinstance(aggregate, Mapping | pd.Series | None):
        raise ModelError(
            f'aggregate names columns and their kinds, as in {{"gdp": "mean"}}, not {aggregate!r}.'
        )
    given = () if aggregate is None else aggregate.items()
    return {str(name): choice(kind, f"the aggregate of '{name}'", KINDS) for name, kind in given}


def spans_of(sample: Sample, aggregated: Iterable[str]) -> dict[str, int]:
    """How many rows make up a period of each of these columns."""
    return {name: _span(sample, name) for name in aggregated}


def _span(sample: Sample, name: str) -> int:
    assert sample.observed is not None
    rows = np.flatnonzero(~np.isnan(sample.observed[:, sample.names.index(name)]))
    if len(rows) < 2:
        raise DataError(f"column '{name}' has too few values in the sample. Leave it out.")
    periods = sample.periods[rows]
    span = int(np.bincount(np.diff(periods)).argmax())
    if span == 1:
        raise DataError(
            f"column '{name}' is an aggregate, but has values in neighbouring rows. Keep only the "
            "one in each period's last row, or take the column out of aggregate."
        )
    dates, unit = sample.index[rows], period_unit(sample.index)
    if unit == "months" and span % 3 == 0 and (wrong := dates.month % 3 != 0).any():
        why = "which is not the last month of a quarter"
    elif unit == "quarters" and span in (2, 4) and (wrong := dates.quarter % span != 0).any():
        why = "which is not the last quarter of its period"
    elif (wrong := periods % span != np.bincount(periods % span).argmax()).any():
        why = f"out of step with its others, which come every {span} rows"
    else:
        return span
    raise DataError(
        f"column '{name}' has a value in {date_label(dates[wrong.argmax()])}, {why}. An aggregate "
        "belongs in the last row of its period, and the periods must be equally long. Move it "
        "there, or give it as a table of its own frequency, as in data=[monthly, quarterly]."
    )
