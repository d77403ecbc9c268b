"""Posterior draws and the choice of hyperparameters: python -m comparisons.speed.bayes [PYTHON].

PYTHON is the interpreter of an environment of its own that has the ``bvar`` package.
"""

import json
import os
import subprocess
import sys
import time
import warnings
from functools import partial
from typing import Any

DRAWS, LAGS, ROUNDS = 4000, 13, 3

# The time of the fit itself is taken out, in the peer's favour.
_PEER = """
import json, sys, time
import bvar, pandas as pd
values, lags, draws = json.load(sys.stdin)
dates = pd.period_range("1980-01", periods=len(values), freq="M")
data = pd.DataFrame(values, dates).add_prefix("y")
def seconds(count):
    model = bvar.BVAR(lags, bvar.NaturalConjugate(), stationary=False, optimisation_method="none")
    start = time.process_time()
    model.sample(data, N_draws=count, progressbar=False)
    return time.process_time() - start
seconds(10)
print((seconds(draws + 10) - seconds(10)) / draws)
"""


def main(python: str | None = None) -> None:
    """Print each ratio, as the median of a few rounds."""
    # Before numpy and R load their BLAS.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    import numpy as np

    import causalvar as cv
    from causalvar.resampling.settings import settings_for
    from causalvar.resampling.source import source_of
    from comparisons.speed.jobs import size_named, vars_draw
    from comparisons.speed.measure import once

    warnings.simplefilter("ignore")

    timed = partial(once, clock=time.process_time)

    def levels(k: int) -> Any:
        process = cv.var_process(0.4 * np.eye(k) + 0.2 * np.eye(k, k=1))
        return 100 + cv.simulate(process, 500, seed=0).cumsum()

    data = levels(7)
    fixed = cv.bvar(data, LAGS, tightness=0.2, sum_of_coefficients=1, single_unit_root=1)

    def ours() -> None:
        sampler = source_of(fixed, settings_for(fixed.nobs, DRAWS, seed=0)).sampler
        for first in range(0, DRAWS, 200):
            sampler(first, 200)

    def theirs() -> float:
        job = json.dumps([data.to_numpy().tolist(), LAGS, DRAWS])
        command = [str(python), "-I", "-c", _PEER]
        done = subprocess.run(command, input=job, capture_output=True, text=True, check=True)
        return float(done.stdout.split()[-1])

    ours()
    if python:
        own, peer = np.median([(timed(ours) / DRAWS, theirs()) for _ in range(ROUNDS)], axis=0)
        print(f"A posterior draw, 7 variables and 13 lags: {1e6 * own:.1f} µs")
        print(f"The bvar package takes {peer / own:.1f} times as long")
    else:
        print("No interpreter with the bvar package was given, so draws are not compared.")

    usual, large = size_named("usual"), levels(20)
    times = [(timed(lambda: cv.bvar(large, LAGS)), vars_draw(usual)) for _ in range(ROUNDS)]
    own, peer = np.median(times, axis=0)
    print(f"A fit that chooses three hyperparameters, 20 variables and 13 lags: {own:.2f} s")
    print(f"That is the time of {own / peer:.0f} draws of vars at the usual size")


if __name__ == "__main__":
    main(*sys.argv[1:2])
