"""Cholesky bands at the usual size beside gretl's ``irf``, in processor time on one thread.

Run as ``python -m comparisons.speed.gretl PYTHON``, with ``OMP_NUM_THREADS=1``. PYTHON is the
interpreter of an environment that has ``gretl4py``.
"""

import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.speed import jobs
from comparisons.speed.measure import once

ROUNDS = 21
# gretl prints its progress, and then the last line has the time.
_TIMED = """
import sys, time, gretl
gretl.run_hansl(sys.argv[1])
start = time.process_time()
gretl.run_hansl(sys.argv[2])
print(time.process_time() - start)
"""


def timed(python: str, data: pd.DataFrame, setup: list[str], work: str) -> tuple[float, str]:
    """The processor seconds of ``work`` in gretl, and all that it printed."""
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(path := Path(folder, "data.csv"), index=False)
        command = [python, "-c", _TIMED, "\n".join([f'open "{path}" --quiet', *setup]), work]
        said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(said.split()[-1]), said


def in_gretl(python: str, size: jobs.Size) -> tuple[float, np.ndarray]:
    """The seconds of one plain draw of every response, and ``[horizon, response, shock]``."""
    k = size.data.shape[1]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "responses.mat")
        setup = [
            "setobs 4 1959:1 --time-series",
            f"set horizon {jobs.HORIZON + 1}",
            f"set boot_iters {size.draws}",
            f"var {size.lags} {' '.join(size.data.columns)} --silent",
            f'mwrite(irf(0, 0), "{path}")',
        ]
        seconds, _ = timed(python, size.data, setup, "matrix bands = irf(0, 0, 0.1)")
        return seconds / size.draws, np.loadtxt(path, skiprows=1).reshape(-1, k, k)


def main(python: str | None = None) -> None:
    """Print each side's time for a draw, with the estimates checked equal."""
    if python is None:
        print("\ngretl needs an interpreter: python -m comparisons.speed.gretl PYTHON")
        return
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    size = jobs.size_named("usual")
    model = cv.var(size.data, size.lags)
    bands = partial(cv.irf, model, jobs.HORIZON, draws=size.draws, seed=0, workers=1)
    ours = {"plain bands": partial(bands, bias_correct=False), "default bands": bands}
    # gretl divides the residuals' cross-product by T.
    point = bands().point * np.sqrt(model._fit.design.divisor / model.nobs)
    rounds = []
    for _ in range(ROUNDS):
        theirs, responses = in_gretl(python, size)
        jobs.require_equal("gretl", point, responses)
        times = {name: once(work, time.process_time) / size.draws for name, work in ours.items()}
        rounds.append(times | {"gretl's plain bands": theirs})
    seconds = pd.DataFrame(rounds)
    ratios = seconds.rdiv(seconds["gretl's plain bands"], axis=0)
    table = {"µs a draw": 1e6 * seconds.median(), "times gretl": ratios.median()}
    show("Beside gretl", pd.DataFrame(table | {"least": ratios.min(), "most": ratios.max()}), 1)


if __name__ == "__main__":
    main(*sys.argv[1:2])
