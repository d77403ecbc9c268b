"""Growth, threads and the memory of large jobs."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.speed.jobs import all_spectra
from comparisons.speed.measure import ratio, seconds
from comparisons.speed.waiting import python

# ru_maxrss would count the parent's memory before the exec; VmHWM does not.
_PEAK = "print(next(x.split()[1] for x in open('/proc/self/status') if x.startswith('VmHWM')))"
_LONG = "cv.var(np.random.default_rng(0).standard_normal((1_000_000, 10)), 4)"
_LARGE_JOBS = {
    "100,000 draws, usual size": "cv.irf(cv.var(cv.datasets.us_macro(), 4), draws=100_000, seed=0)",
    "a million rows of 10 variables, 4 lags: the fit and its residuals": f"{_LONG}.resid",
    "the same, with bands from 20 draws": f"cv.irf({_LONG}, draws=20, bias_correct=False)",
}


def growth() -> pd.DataFrame:
    """Ratios of times: ten times the work, a second thread, and many spectra."""
    rng = np.random.default_rng(0)
    usual = cv.var(cv.datasets.us_macro(), 4)
    found = cv.discover(usual)

    def bands(model: object, draws: int, workers: int = 1) -> Callable[[], object]:
        return partial(cv.irf, model, draws=draws, seed=0, workers=workers)

    def fit(rows: int) -> Callable[[], object]:
        return partial(cv.var, rng.standard_normal((rows, 10)), 4)

    short, long = (cv.var(rng.standard_normal((rows, 7)), 4) for rows in (2_000, 20_000))
    wide = cv.var(rng.standard_normal((1_000, 20)), 5)
    pairs = {
        "time of a fit, 1,000,000 rows over 100,000": (fit(1_000_000), fit(100_000), 5),
        "time of bands, 20,000 rows over 2,000": (bands(long, 200), bands(short, 200), 9),
        "time of bands, 100,000 draws over 10,000": (
            bands(usual, 100_000),
            bands(usual, 10_000),
            3,
        ),
        "time of 1,000 Cholesky draws, one thread over two": (
            bands(usual, 1000),
            bands(usual, 1000, 2),
            61,
        ),
        "the same for 10,000": (bands(usual, 10_000), bands(usual, 10_000, 2), 15),
        "the same for 500 draws with the search": (bands(found, 500), bands(found, 500, 2), 9),
    }
    rows = {name: ratio(*pair) for name, pair in pairs.items()}
    rows["the same for two plain sorts: what the machine allows"] = _two_core_ceiling()
    rows["seconds for all 380 spectra of a 20-variable VAR(5)"] = seconds(
        partial(all_spectra, wide)
    )
    return pd.DataFrame(rows.items(), columns=["measure", "value"])


def _two_core_ceiling() -> float:
    arrays = np.random.default_rng(0).random((2, 5_000, 1_000))
    with ThreadPoolExecutor(2) as pool:
        return ratio(
            lambda: list(map(np.sort, arrays)), lambda: list(pool.map(np.sort, arrays)), 31
        )


def memory() -> pd.DataFrame:
    """The peak resident memory of a whole Python process that does one large job (Linux)."""
    setup = "import numpy as np, causalvar as cv"
    peaks = {
        name: int(python("-c", f"{setup}; {job}; {_PEAK}")) * 1024 / 1e9
        for name, job in _LARGE_JOBS.items()
    }
    return pd.DataFrame(peaks.items(), columns=["job", "GB"])
