"""What a user waits for, on every core, in units of 1,000 plain draws of ``vars::irf``."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.speed.jobs import size_named, vars_draw
from comparisons.speed.measure import once, seconds

_FROM_R = """library(causalvar); model <- cv_var(cv_us_macro()[1:200, ], 4)
once <- function(...) system.time(cv_irf(model, bias_correct = FALSE, workers = 1))[["elapsed"]]
cat(median(sapply(1:11, once)))"""


def python(*arguments: str, **environment: str) -> str:
    """What a new interpreter prints, with BLAS's threads left to it."""
    plain = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, env=plain | environment, check=True, capture_output=True, text=True
    ).stdout


def twenty_series(fred_qd: str | None) -> dict[str, pd.DataFrame]:
    """240 rows of simulated series, and of two sets of FRED-QD's positive ones in logs."""
    sets = {"simulated": size_named("large").data.iloc[:240]}
    if fred_qd:
        data = cv.read(fred_qd).iloc[:240]
        logs = 100 * np.log(data.loc[:, (data > 0).all()])
        sets |= {"the first of FRED-QD": logs.iloc[:, :20]}
        sets |= {"every ninth of FRED-QD": logs.iloc[:, ::9].iloc[:, :20]}
    return sets


def _jobs(folder: str, sets: dict[str, pd.DataFrame]) -> dict[str, Callable[[], Any]]:
    def analyze(*arguments: str, cache: str = folder) -> None:
        command = ("-m", "causalvar", "analyze", *arguments, "--out", f"{folder}/out")
        python(*command, NUMBA_CACHE_DIR=cache)

    analyze()
    if sets:
        cv.discover(cv.var(cv.datasets.us_macro(), 4))
    jobs = {
        "`causalvar analyze`, all files written": analyze,
        "the same, the very first time": lambda: analyze(cache=tempfile.mkdtemp(dir=folder)),
    }
    for place, (name, data) in enumerate(sets.items()):
        data.to_csv(file := Path(folder, f"{place}.csv"))
        plain = (str(file), "--lags", "4", "--identify", "cholesky", "--draws", "0")
        jobs[f"`analyze` by Cholesky, no draws, 20 series: {name}"] = partial(analyze, *plain)
        jobs[f"`discover`, 20 series: {name}"] = partial(cv.discover, cv.var(data, 4))
    return jobs


def studies(sets: dict[str, pd.DataFrame], rounds: int) -> pd.DataFrame:
    """Medians. The unit is timed before and after each job, as a shared machine's speed drifts."""
    usual, rows = size_named("usual"), []
    with tempfile.TemporaryDirectory() as folder:
        jobs, before = _jobs(folder, sets), vars_draw(usual)
        for name, job in [*jobs.items()] * rounds:
            ours, after = once(job), vars_draw(usual)
            rows.append((name, ours, ours / (500 * (before + after))))
            before = after
    table = pd.DataFrame(rows, columns=["job", "seconds", "units"])
    return table.groupby("job", sort=False).median()


def starts() -> pd.DataFrame:
    """Seconds from a shell, beside a peer."""
    pandas = ("`import pandas`", seconds(lambda: python("-c", "import pandas"), 3))
    commands = {
        "`import causalvar`": ("-c", "import causalvar"),
        "the same, and loading `var`": ("-c", "import causalvar; causalvar.var"),
        "`causalvar --help`": ("-m", "causalvar", "--help"),
    }
    rows = [(name, seconds(partial(python, *each), 2), *pandas) for name, each in commands.items()]
    from_r = subprocess.run(["Rscript", "-e", _FROM_R], check=True, capture_output=True, text=True)
    in_vars = ("the same in vars", 1000 * vars_draw(size_named("usual")))
    rows.append(("1,000 plain draws, called from R", float(from_r.stdout), *in_vars))
    table = pd.DataFrame(rows, columns=["job", "seconds", "peer", "its seconds"])
    return table.assign(**{"times as fast": table["its seconds"] / table["seconds"]})
