"""Frequencies, and the bands of periods over which feedback is averaged."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from causalvar.core import limits
from causalvar.core.errors import ModelError
from causalvar.core.types import Array
from causalvar.io.dates.labels import periods_per_year

# For each band's name, its shortest and its longest period, in rows.
PeriodBands: TypeAlias = dict[str, tuple[float, float]]

BUSINESS_CYCLE = "business cycle"

_CYCLE_YEARS = (1.5, 8.0)
_MOST_FREQUENCIES, _MOST_BANDS = 100_000, 1_000
# Pi written to five or more digits may lie just above it.
_PI_SLACK = 1e-5


def checked_frequencies(frequencies: Any) -> Array:
    """Radians from 0 to pi; by default 257 of them."""
    if frequencies is None:
        return np.linspace(0, np.pi, 257)
    try:
        values = np.atleast_1d(np.array(frequencies, dtype=float))
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or not len(values):
        raise ModelError("frequencies must be a list of numbers, in radians from 0 to pi.")
    limits.within_limit(len(values), _MOST_FREQUENCIES, "frequencies")
    if len(wrong := values[~((values >= 0) & (values <= np.pi + _PI_SLACK))]):
        raise ModelError(
            f"frequencies must lie from 0 to pi, and the frequency {wrong[0]:g} does not. They are "
            "in radians: a period of n rows is 2 pi / n."
        )
    return np.minimum(values, np.pi)


def period_of(frequencies: Array) -> Array:
    """The length of a cycle in rows; infinite at frequency 0."""
    with np.errstate(divide="ignore"):
        return 2 * np.pi / np.abs(frequencies)


def checked_bands(periods: Any, index: pd.Index) -> PeriodBands:
    """The bands asked for, or those around the business cycle if the data have dates."""
    if periods is None:
        return _usual_bands(periods_per_year(index))
    if isinstance(periods, Mapping):
        limits.within_limit(len(periods), _MOST_BANDS, "bands in periods")
        return {str(name): _checked_band(band) for name, band in periods.items()}
    band = _checked_band(periods)
    return {f"{band[0]:g} to {band[1]:g}": band}


def _usual_bands(per_year: float | None) -> PeriodBands:
    if per_year is None:
        return {}
    short, long = (max(2.0, years * per_year) for years in _CYCLE_YEARS)
    bands = {"long run": (long, np.inf), BUSINESS_CYCLE: (short, long), "short run": (2.0, short)}
    return {name: band for name, band in bands.items() if band[0] < band[1]}


def _checked_band(band: Any) -> tuple[float, float]:
    try:
        shortest, longest = np.sort(np.array(band, dtype=float)).tolist()
        valid = 2 <= shortest < longest
    except (TypeError, ValueError):
        valid = False
    if not valid:
        raise ModelError(
            "periods must be two different lengths of a cycle, of 2 rows or more, such as (6, 32), "
            f"or a dict of such pairs; not {band!r}."
        )
    return shortest, longest


def frequency_ranges(bands: PeriodBands) -> Array:
    """``[band, 2]``: each band's lowest and highest frequency."""
    return 2 * np.pi / np.reshape(list(bands.values()), (-1, 2))[:, ::-1]
