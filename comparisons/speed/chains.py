"""Sweeps of the Gibbs samplers against peers: python -m comparisons.speed.chains [PYTHON] [FILE].

PYTHON is the interpreter of an environment of its own that has ``srvar-toolkit``. FILE holds
Primiceri's three series; by default three like them come from the bundled data.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

ROUNDS = 3

_SRVAR = """
import json, sys, time
import numpy as np
from srvar import Dataset, VolatilitySpec
from srvar.api import fit
from srvar.spec import ModelSpec, PriorSpec, SamplerConfig
values = np.array(json.load(sys.stdin))
data = Dataset.from_arrays(values=values, variables=["a", "b", "c"])
model = ModelSpec(p=2, volatility=VolatilitySpec(dynamics="ar1", covariance="triangular"))
prior = PriorSpec.niw_minnesota_canonical(p=2, y=values)
def seconds(draws):
    start = time.process_time()
    fit(data, model, prior, SamplerConfig(draws=draws, burn_in=0, thin=1))
    return time.process_time() - start
seconds(10)
print((seconds(410) - seconds(10)) / 400)
"""
# Its own priors, which have its fastest sampler; and it keeps only the path's last value.
_STOCHVOL = """
y <- scan(file("stdin"), quiet = TRUE)
run <- function(n) {
  system.time(stochvol::svsample(y, draws = n, burnin = 0, keeptime = "last", quiet = TRUE))[[1]]
}
invisible(run(100))
cat((run(10100) - run(100)) / 10000)
"""


def _peer(command: list[str], given: str) -> float:
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=True)
    return float(done.stdout.split()[-1])


def _seconds(work: Callable[[], Any], times: int) -> float:
    start = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - start) / times


def _walker(data: Any, lags: int, **options: Any) -> Any:
    import causalvar as cv
    from causalvar.models.bayes.latent import chain_of
    from causalvar.models.bayes.sweeps import Standardised

    fixed = {"tightness": 0.2, "sum_of_coefficients": False, "single_unit_root": False}
    model = cv.bvar(data, lags, draws=20, seed=0, **fixed, **options)
    sample, options = model._fit.design.sample, model.recipe[0].options
    each = options["volatility"] == "each"
    return Standardised(sample, options).walker(chain_of(sample, options).hyper, 0, each=each)


def _mixed(months: int) -> Any:
    import numpy as np
    import pandas as pd

    dates = pd.period_range("1400-01", periods=months, freq="M")
    data = pd.DataFrame(
        np.random.default_rng(0).standard_normal((months, 7)), dates, list("abcdefg")
    )
    for name in "fg":
        sums = data[name].rolling(3).sum().rolling(3).mean()
        data[name] = sums.where(dates.month % 3 == 0)
    return data


def _our_holes(months: int) -> Callable[[], Any]:
    from causalvar.kernels.gibbs import complete

    own = _walker(_mixed(months), 5, mean=0, aggregate={"f": "growth", "g": "growth"})
    return lambda: complete(own.random, own.problem, own.holes, own.state)


def _their_holes(months: int) -> Callable[[], Any]:
    import numpy as np
    from statsmodels.tsa.statespace.mlemodel import MLEModel
    from statsmodels.tsa.statespace.simulation_smoother import SIMULATION_STATE

    model = MLEModel(_mixed(months).to_numpy(), k_states=35, k_posdef=7)
    design, transition = np.eye(7, 35), np.eye(35, k=-7)
    design[5, 5::7] = design[6, 6::7] = np.array([1, 2, 3, 2, 1]) / 3
    transition[:7] = 0.4 * np.eye(7, 35) + 0.01
    model["design"], model["transition"] = design, transition
    model["selection"], model["state_cov"] = np.eye(35, 7), np.eye(7)
    model.initialize_known(np.zeros(35), 9 * np.eye(35))
    return model.simulation_smoother(simulation_output=SIMULATION_STATE).simulate


def main(python: str | None = None, file: str | None = None) -> None:
    """Print each ratio of CPU times, from the medians of a few rounds."""
    # Before numpy and R load their BLAS.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    import warnings

    import numpy as np

    import causalvar as cv

    warnings.simplefilter("ignore")
    macro = cv.datasets.us_macro()
    like_them = macro.assign(prices=macro["prices"].diff(4))[["prices", "unemployment", "rate"]]
    data = cv.read(file) if file else like_them.iloc[-195:]

    def compare(
        ours: str, own: Callable[[], float], theirs: str, peer: Callable[[], float]
    ) -> None:
        mine, other = np.median([(own(), peer()) for _ in range(ROUNDS)], axis=0)
        print(f"{ours}: {1e6 * mine:.0f} µs. {theirs} takes {other / mine:.1f} times as long")

    def sweep(walker: Any) -> Callable[[], float]:
        return lambda: _seconds(lambda: walker.advance(3000), 1) / 3000

    if python:
        table = json.dumps(data.to_numpy().tolist())
        compare(
            "A sweep with a path for each shock",
            sweep(_walker(data, 2, volatility="each")),
            "srvar-toolkit",
            lambda: _peer([python, "-I", "-c", _SRVAR], table),
        )
    else:
        print("No interpreter with srvar-toolkit was given, so sweeps are not compared.")
    changes = data[["rate"]].diff().dropna()
    centred = " ".join(map(str, changes["rate"] - changes["rate"].mean()))
    compare(
        "A whole sweep of one series, with its volatility step",
        sweep(_walker(changes, 1, mean=0, volatility="common")),
        "stochvol's step",
        lambda: _peer(["Rscript", "-e", _STOCHVOL], centred),
    )
    short, long, smoother = _our_holes(720), _our_holes(7200), _their_holes(720)
    short(), smoother()
    what = "A draw of the holes, 7 series (2 quarterly), 5 lags and 720 months"
    compare(what, lambda: _seconds(short, 500), "statsmodels", lambda: _seconds(smoother, 10))
    compare(what, lambda: _seconds(short, 500), "7,200 months", lambda: _seconds(long, 50))


if __name__ == "__main__":
    main(*sys.argv[1:3])
