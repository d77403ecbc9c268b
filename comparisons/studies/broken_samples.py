"""Bands, tests and the warning about influential dates, on samples with a gap and on trials.

Run as ``python -m comparisons.studies.broken_samples``.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.studies.band_coverage import STABLE

HORIZON = 10


def with_gap(seed: int) -> Any:
    """220 rows, of which 20 are ruined and excluded."""
    table = cv.simulate(STABLE, 220, seed=seed)
    table.iloc[140:160] *= 30
    return cv.var(table, STABLE.lags, exclude="140..159")


def trials(count: int, rows: int) -> Callable[[int], Any]:
    """Independent trials, each about a level of its own."""

    def fitted(seed: int) -> Any:
        # What lies between two trials is long enough for the first to be forgotten.
        values = cv.simulate(STABLE, count * (rows + 50), seed=seed).to_numpy()
        values = values.reshape(count, rows + 50, -1)[:, :rows]
        values = values + np.random.default_rng(seed).normal(0, 5, (count, 1, values.shape[2]))
        table = pd.DataFrame(np.vstack(values), columns=STABLE.names)
        return cv.var(table.assign(trial=np.repeat(range(count), rows)), STABLE.lags, by="trial")

    return fitted


SAMPLES = {
    "a gap of 20 in 220 rows": with_gap,
    "30 trials of 100 rows": trials(30, 100),
    "60 trials of 20 rows": trials(60, 20),
}


def bands_and_tests(kinds: list[str], samples: int = 400, draws: int = 399) -> pd.DataFrame:
    """The coverage of nominal 90% bands, and how often tests of the residuals reject at 5%."""
    true, table = cv.irf(STABLE, HORIZON, draws=0).point, {}
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for kind in kinds:
            hits, rejected = [], []
            for seed in range(samples):
                model = SAMPLES[kind](seed)
                bands = cv.irf(model, HORIZON, draws=draws, level=0.9, seed=seed, workers=1)
                inside = (bands.lower <= true) & (true <= bands.upper)
                hits.append(inside[bands.lower < bands.upper])
                tests = [
                    cv.serial_test(model, 8, kind="adjusted"),
                    cv.serial_test(model, kind="es"),
                ]
                rejected.append([test.pvalue < 0.05 for test in (*tests, cv.arch_test(model, 2))])
            shares = np.mean(hits, axis=0)
            table[kind] = [shares.mean(), shares.min(), *np.mean(rejected, axis=0)]
    columns = ["coverage", "worst cell", "adjusted", "es", "ARCH"]
    return pd.DataFrame.from_dict(table, "index", columns=columns).rename_axis("sample")


def warning_rates(samples: int = 400) -> pd.DataFrame:
    """How often `var` says that a few dates carry the estimate."""
    cases: dict[str, tuple[Any, float]] = {
        "normal shocks": ("normal", 0),
        "Student-t, 5 degrees of freedom": (5, 0),
        "Student-t, 3 degrees of freedom": (3, 0),
        "one value wrong by 20 standard deviations": ("normal", 20),
        "one value wrong by 50": ("normal", 50),
    }
    table = pd.DataFrame(0.0, pd.Index(cases, name="data"), ["50 rows", "200 rows", "800 rows"])
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for case, (shocks, slip) in cases.items():
            for column in table:
                rows = int(column.split()[0])
                for seed in range(samples):
                    data = cv.simulate(STABLE, rows, shocks=shocks, seed=seed)
                    data.iloc[rows // 2, 0] += slip
                    notes = " ".join(cv.var(data, STABLE.lags).notes)
                    table.loc[case, column] += ("carry the estimate" in notes) / samples
    return table


if __name__ == "__main__":
    show("Nominal 90% bands, and tests at 5%", bands_and_tests(list(SAMPLES)))
    show("Warnings of influential dates", warning_rates())
