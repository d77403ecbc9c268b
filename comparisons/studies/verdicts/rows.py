"""Warnings that rows may have shifted: midnight in UTC, and units that a difference crosses."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.errors import collected_warnings
from comparisons.studies.verdicts import Verdict

ZONES = ["Europe/Berlin", "Europe/Athens", "Asia/Kolkata", "Asia/Tokyo", "Australia/Sydney"]


def _stamped(rng: np.random.Generator, in_utc: bool) -> pd.DataFrame:
    kinds = ["MS", "QS", "B"] if in_utc else ["MS", "QS", "B", "ME", "BME", "W-FRI", "D"]
    days = pd.date_range(str(rng.integers(1990, 2015)), periods=60, freq=str(rng.choice(kinds)))
    if in_utc:
        stamps = days.tz_localize(str(rng.choice(ZONES))).tz_convert(None)
    else:
        stamps = days + pd.Timedelta(str(rng.choice(["0h", "9h", "16h", "23:59:59"])))
    return pd.DataFrame({"y": rng.normal(size=60)}, stamps)


def _undated(rng: np.random.Generator, stacked: bool) -> pd.DataFrame:
    if stacked:
        sizes = rng.integers(15, 26, size=rng.integers(2, 12))
        whole = np.repeat(np.arange(1, len(sizes) + 1), sizes)
    else:
        steps = rng.choice([-1, 0, 1], 80, p=[0.04, 0.92, 0.04]).cumsum()
        kinds = [np.arange(80) > rng.integers(10, 70), rng.poisson(3, 80), 4 + steps]
        whole = kinds[rng.integers(3)]
    return pd.DataFrame({"x": whole, "y": rng.normal(size=len(whole))}, dtype=float)


def _share(make: Callable[..., pd.DataFrame], truth: bool, samples: int) -> float:
    rng, warned = np.random.default_rng(0), 0
    for _ in range(samples):
        with collected_warnings() as doubts:
            cv.transform(make(rng, truth), diff="y")
        warned += bool(doubts)
    return warned / samples


def rows(samples: int) -> list[Verdict]:
    """Each warning's rate where it is false, and where it is true."""
    return [
        Verdict(
            "stamps look like midnight in another zone",
            "local days, months and quarters, at four times of day",
            _share(_stamped, False, samples),
            "midnight in five eastern zones, written in UTC",
            _share(_stamped, True, samples),
            samples,
        ),
        Verdict(
            "a column seems to name units",
            "a dummy, a count, or a rate that moves in steps",
            _share(_undated, False, samples),
            "2 to 11 numbered units of 15 to 25 rows",
            _share(_undated, True, samples),
            samples,
        ),
    ]
