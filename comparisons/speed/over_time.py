"""Rolling connectedness beside a loop over statsmodels, and connectedness of 70 series."""

import time

import numpy as np
import pandas as pd
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.core.workers import threads_at_most
from comparisons.output import show
from comparisons.speed.measure import once

WINDOWS, WINDOW, LAGS, STEPS = 2500, 200, 4, 10


def series(rows: int, k: int) -> pd.DataFrame:
    """Persistent daily series with a common shock."""
    random = np.random.default_rng(0)
    values = random.standard_normal((rows, k)) + 0.5 * random.standard_normal((rows, 1))
    for t in range(1, rows):
        values[t] += 0.6 * values[t - 1]
    dates = pd.date_range("2000-01-03", periods=rows)
    return pd.DataFrame(values, dates, [f"y{i}" for i in range(k)])


def peer_total(values: np.ndarray, lags: int = LAGS) -> float:
    """Diebold and Yilmaz's total from a fit of statsmodels."""
    fit = VAR(values).fit(lags)
    shares = np.square(fit.ma_rep(STEPS - 1) @ fit.sigma_u).sum(axis=0) / np.diag(fit.sigma_u)
    return 100 - 100 * float(np.mean(np.diag(shares) / shares.sum(axis=1)))


def main() -> None:
    """Print the table."""
    data, wide = series(WINDOWS + WINDOW - 1, 4), series(1000, 70)
    values = data.to_numpy()

    def rolling() -> cv.Cases:
        return cv.connectedness(cv.over_time(cv.var(data, LAGS), window=WINDOW), STEPS)

    def one_by_one() -> list[float]:
        result = rolling()
        return [result[date].total for date in result.labels]

    def loop() -> list[float]:
        return [peer_total(values[first : first + WINDOW]) for first in range(WINDOWS)]

    jobs = {
        "2,500 windows, as a table": (lambda: rolling().to_frame(), loop),
        "2,500 windows, each total by its date": (one_by_one, loop),
        "70 series, fitted and printed": (
            lambda: repr(cv.connectedness(cv.var(wide, 2), STEPS)),
            lambda: peer_total(wide.to_numpy(), 2),
        ),
    }
    rows = []
    with threads_at_most(1):
        np.testing.assert_allclose(one_by_one(), loop(), rtol=1e-9)
        for name, pair in jobs.items():
            times = [[once(each, time.process_time) for each in pair] for _ in range(3)]
            ours, theirs = np.median(times, axis=0)
            rows.append((name, ours, theirs, theirs / ours))
    columns = ["job", "causalvar, s", "statsmodels, s", "times as fast"]
    show("Connectedness", pd.DataFrame(rows, columns=columns))
