"""Chains' 90% intervals: python -m comparisons.studies.latent_coverage [SAMPLES]."""

import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.core.types import Array
from comparisons.output import show

LAG = np.array([[0.6, 0.1, 0.0], [0.2, 0.5, -0.1], [0.1, 0.2, 0.7]])
IMPACT = np.array([[1.0, 0.3, 0.0], [0.5, 0.8, 0.2], [0.3, -0.3, 0.6]])
NAMES, PHI, NOISE, LEVEL = ["a", "b", "c"], 0.95, 0.35, 0.9
WEIGHTS = {"mean": np.ones(3) / 3, "growth": np.array([1, 2, 3, 2, 1]) / 3, "last": np.ones(1)}
_PRIOR = {"mean": 0, "sum_of_coefficients": False, "single_unit_root": False, "workers": 1}


def simulated(
    random: np.random.Generator, rows: int, volatility: str | None = None
) -> tuple[pd.DataFrame, Array, Array]:
    """Monthly data, their shocks, and the shocks' log variances."""
    logs = np.zeros((rows + 100, 3))
    noise = random.standard_normal((len(logs), 3 if volatility == "each" else 1))
    values, standard = np.zeros(logs.shape), random.standard_normal(logs.shape)
    for t in range(1, len(logs)):
        if volatility:
            logs[t] = PHI * logs[t - 1] + NOISE * noise[t]
        values[t] = LAG @ values[t - 1] + IMPACT @ (np.exp(logs[t] / 2) * standard[t])
    dates = pd.period_range("2000-01", periods=rows, freq="M")
    return pd.DataFrame(values[100:], dates, NAMES), (np.exp(logs / 2) * standard)[100:], logs[100:]


def quarterly(column: pd.Series, kind: str) -> pd.Series:
    """A monthly column as it is observed, in each quarter's last month."""
    weights = WEIGHTS[kind]
    sums = sum(weight * column.shift(lag) for lag, weight in enumerate(weights[::-1]))
    return sums.where(column.index.month % 3 == 0)


def one_step(volatility: str, samples: int, draws: int = 400) -> pd.DataFrame:
    """The true chance of each interval, by the third that its last 8 shocks' size lies in."""
    random, rows = np.random.default_rng(0), []
    for seed in range(samples):
        data, shocks, logs = simulated(random, 200, volatility)
        noise = random.standard_normal((4000, 3 if volatility == "each" else 1))
        scales = np.exp((PHI * logs[-1] + NOISE * noise) / 2)
        future = LAG @ data.iloc[-1] + (scales * random.standard_normal((4000, 3))) @ IMPACT.T
        sizes = np.square(shocks @ IMPACT.T)
        recent = sizes[-8:].mean(axis=0) / sizes.mean(axis=0)
        for label, kind in (("with volatility", volatility), ("without", None)):
            model = cv.bvar(
                data, 1, tightness=0.5, volatility=kind, draws=draws, seed=seed, **_PRIOR
            )
            result = cv.forecast(model, 1, level=LEVEL, draws=500, seed=seed, workers=1)
            inside = (result.lower.to_numpy() < future) & (future < result.upper.to_numpy())
            rows += [(label, *pair) for pair in zip(recent, inside.mean(axis=0), strict=True)]
    table = pd.DataFrame(rows, columns=["model", "recent", "covered"])
    table["after"] = pd.qcut(table["recent"], 3, ["calm", "usual", "turbulence"])
    return table.pivot_table("covered", "model", "after", observed=True)


def hidden_months(kind: str, samples: int, volatility: str | None = None, **prior: Any) -> float:
    """The share of hidden values within 1.645 ``filled_stderr`` of ``filled``.

    One column is quarterly, and another has lost a twentieth of its values.
    """
    random, shares = np.random.default_rng(0), []
    for seed in range(samples):
        truth = simulated(random, 360, volatility)[0]
        data = truth.assign(
            b=quarterly(truth["b"], kind), c=truth["c"].mask(random.random(360) < 0.05)
        )
        options = {"aggregate": {"b": kind}, "fill": True, "volatility": volatility}
        model = cv.bvar(data, 1, draws=600, seed=seed, **options, **prior)
        stderr, errors = model.filled_stderr.to_numpy(), (model.filled - truth).abs().to_numpy()
        shares.append(np.mean((errors < 1.645 * stderr)[stderr > 0]))
    return float(np.mean(shares))


def instrumented(
    samples: int, aggregate: str | None, volatility: str | None
) -> tuple[float, float]:
    """The median estimate of b's impact per unit of a's, which is 0.5, and its band's coverage."""
    random, found = np.random.default_rng(0), []
    for seed in range(samples):
        data, shocks, _ = simulated(random, 360, volatility)
        instrument = pd.Series(shocks[:, 0] + random.standard_normal(360), data.index, name="z")
        if aggregate:
            data["b"] = quarterly(data["b"], aggregate)
        model = cv.bvar(
            data,
            1,
            tightness=0.5,
            aggregate=aggregate and {"b": aggregate},
            volatility=volatility,
            draws=500,
            seed=seed,
            **_PRIOR,
        )
        identified = cv.proxy_svar(model, instrument, "a")
        paths = cv.irf(identified, 0, size=1, level=LEVEL, draws=300, seed=seed, workers=1)
        found.append((paths.point[0, 1, 0], paths.lower[0, 1, 0] < 0.5 < paths.upper[0, 1, 0]))
    estimates, covered = np.transpose(found)
    return float(np.median(estimates)), float(covered.mean())


def main(samples: str = "80") -> None:
    """Print the three tables."""
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    count = int(samples)
    steps = {kind: one_step(kind, count) for kind in ("common", "each")}
    show(f"One-step intervals, {count} samples", pd.concat(steps, names=["truth"]).reset_index())
    cases = [("mean", None), ("growth", None), ("last", None), ("mean", "common")]
    rows = [
        (
            kind,
            path or "constant",
            *(hidden_months(kind, count // 5, path, **prior) for prior in ({}, _PRIOR)),
        )
        for kind, path in cases
    ]
    table = pd.DataFrame(rows, columns=["aggregate", "volatility", "default prior", "mean=0"])
    show(f"Hidden months, {count // 5} samples", table)
    pairs = [("mean", None), (None, "common"), (None, "each")]
    found = [
        (kind or "none", path or "constant", *instrumented(count // 2, kind, path))
        for kind, path in pairs
    ]
    table = pd.DataFrame(found, columns=["aggregate", "volatility", "median", "covered"])
    show(f"An instrument's impact, whose truth is 0.5, {count // 2} samples", table)


if __name__ == "__main__":
    main(*sys.argv[1:2])
