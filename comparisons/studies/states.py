"""Coverage of multipliers, states, panel projections and threshold VARs, and the test's size.

python -m comparisons.studies.states [--samples N] [multipliers panels linearity bands]
"""

import argparse
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.core.types import Array
from comparisons.output import show

HORIZON, LEVEL = 8, 0.9
_EFFECTS, _STAYS = np.array([0.3, 0.7]), 0.9
_LAGS = np.array([[0.7, 0.1, 0.0], [0.1, 0.6, -0.1], [0.0, 0.2, 0.7]])
_IMPACT = np.array([[1.0, 0.0, 0.0], [0.5, 1.0, 0.0], [0.3, -0.4, 1.0]])
_REGIMES = np.array([[[0.7, 0.0], [0.4, 0.5]], [[0.3, 0.0], [-0.3, 0.5]]])


def _persistent(shocks: Array, root: float) -> Array:
    return signal.lfilter([1.0], [1.0, -root], shocks, axis=0)


def fiscal(
    seed: int,
    rows: int = 400,
    strength: float = 1.0,
    stays: float = _STAYS,
    effects: Array = _EFFECTS,
) -> pd.DataFrame:
    """Spending reacts to demand and to news, and does more in a slump that comes by itself."""
    generator = np.random.default_rng(seed)
    news, demand, other = generator.standard_normal((3, rows + 50))
    slump = (generator.random(rows + 50) > stays).cumsum() % 2
    gov = _persistent(strength * news - 0.5 * demand + other, 0.7)
    gdp = _persistent(effects[np.roll(slump, 1)] * gov + demand, 0.5)
    table = pd.DataFrame({"gdp": gdp, "gov": gov, "news": news, "slump": slump})[50:]
    return table.set_axis(pd.period_range("1900Q1", periods=rows, freq="Q"))


def true_multipliers() -> Array:
    """``[horizon, state]``, given that the state may change after the shock."""
    steps = np.arange(HORIZON + 1)[:, None]
    effects = _EFFECTS.mean() + (2 * _STAYS - 1) ** steps * (_EFFECTS - _EFFECTS.mean())
    return _persistent(effects * 0.7**steps, 0.5).cumsum(axis=0) / (0.7**steps).cumsum(axis=0)


def multipliers_of(data: pd.DataFrame, **options: Any) -> Any:
    """The multipliers of output in a table from `fiscal`."""
    usual = {
        "instrument": "news",
        "responses": "gdp",
        "horizon": HORIZON,
        "lags": 1,
        "level": LEVEL,
    }
    return cv.local_projections(data, "gov", multiplier=True, **usual | options)


def _holds(result: Any, truth: Array) -> Array:
    return (result.lower[..., 0] <= truth) & (truth <= result.upper[..., 0])


def multiplier_coverage(samples: int, strength: float = 1.0, **options: Any) -> Array:
    """``[estimate, horizon]``: pooled, by state, their difference, and where none differ."""
    off, on = true_multipliers().T[..., None]
    held = []
    for seed in range(samples):
        data = fiscal(seed, strength=strength)
        pooled = multipliers_of(data.drop(columns="slump"), **options)
        cases = multipliers_of(data, state="slump", **options)
        alike = fiscal(seed, strength=strength, effects=np.full(2, _EFFECTS.mean()))
        linear = multipliers_of(alike.drop(columns="slump"), **options)
        results = [pooled, *cases.values(), cases.difference, linear]
        truths = [(on + off) / 2, off, on, on - off, (on + off) / 2]
        held.append(list(map(_holds, results, truths)))
    return np.mean(held, axis=0)[..., 0]


def panel(seed: int, units: int, rows: int, shared: float = 0.0) -> pd.DataFrame:
    """A VAR(1) with roots near 0.7 in each unit. ``shared`` is the common share of the variance."""
    generator = np.random.default_rng(seed)
    shocks = np.sqrt(1 - shared) * generator.standard_normal((rows + 20, units, 3))
    values = (shocks + np.sqrt(shared) * generator.standard_normal((rows + 20, 1, 3))) @ _IMPACT.T
    for t in range(1, len(values)):
        values[t] += values[t - 1] @ _LAGS.T
    values = values[20:] + generator.standard_normal((units, 3))
    dates = pd.period_range("1960", periods=rows, freq="Y").repeat(units)
    table = pd.DataFrame(values.reshape(-1, 3), dates, ["a", "b", "c"])
    return table.assign(unit=np.tile(np.arange(units), rows))


def panel_coverage(samples: int, units: int, rows: int, shared: float, **options: Any) -> Array:
    """The share of cells that the bands cover, and of samples that get each of two warnings."""
    truth = np.array([np.linalg.matrix_power(_LAGS, h) @ _IMPACT[:, 0] for h in range(HORIZON + 1)])
    found = []
    for seed in range(samples):
        data = panel(seed, units, rows, shared)
        result = cv.local_projections(
            data, "a", by="unit", lags=1, horizon=HORIZON, level=LEVEL, **options
        )
        warned = (has_note(result.notes, code) for code in ("constants_bias", "shared_shocks"))
        found.append([_holds(result, truth)[result.stderr[..., 0] > 0].mean(), *warned])
    return np.mean(found, axis=0)


def switching(seed: int, rows: int = 400) -> pd.DataFrame:
    """A threshold VAR whose regime is low if the last z was at most 0.3."""
    values = np.random.default_rng(seed).standard_normal((rows + 50, 2)) @ _IMPACT[:2, :2].T
    for t in range(1, len(values)):
        high = int(values[t - 1, 0] > 0.3)
        values[t] += _REGIMES[high] @ values[t - 1] + [0.0, high]
    return pd.DataFrame(values[50:], columns=["z", "y"])


def linear(seed: int, root: float = 0.5, errors: str = "normal", rows: int = 200) -> pd.DataFrame:
    """A linear VAR, whose ``errors`` may be "fat", or grow with the "state" or at a "break"."""
    generator = np.random.default_rng(seed)
    values = generator.standard_t(4 if errors == "fat" else 1e6, (rows, 2)) @ _IMPACT[:2, :2].T
    if errors == "break":
        values[rows // 2 :] *= 3
    for t in range(1, rows):
        if errors == "state" and values[t - 1, 0] > 0.5:
            values[t] *= 2
        values[t] += np.array([[root, 0.0], [0.2, 0.5]]) @ values[t - 1]
    return pd.DataFrame(values, columns=["z", "y"])


def rejections(samples: int, truth: Callable[[int], pd.DataFrame], draws: int = 19) -> float:
    """How often linearity is rejected at 5%."""
    models = (
        cv.threshold_var(truth(seed), 1, "z", draws=draws, seed=seed, workers=1)
        for seed in range(samples)
    )
    return float(np.mean([model.linearity.pvalue <= 0.05 for model in models]))


def band_coverage(samples: int, draws: int = 99) -> Array:
    """By starting regime and for their difference. The truth is the fit to 100,000 rows."""

    def responses(data: pd.DataFrame, **options: Any) -> list[Any]:
        cases = cv.irf(cv.threshold_var(data, 1, "z"), 4, size=1, level=LEVEL, workers=1, **options)
        return [*cases.values(), cases.difference]

    truths = [each.point[..., 0] for each in responses(switching(10**6, 100_000), draws=0)]
    held = [
        list(map(_holds, responses(switching(seed), draws=draws, seed=seed), truths))
        for seed in range(samples)
    ]
    return np.array(held)[:, :, 1:].mean(axis=(0, 2, 3))


def _multipliers(samples: int) -> pd.DataFrame:
    cases: dict[str, dict[str, Any]] = {
        "default": {},
        "Newey-West": {"cov": "newey-west"},
        "weak, Anderson-Rubin": {"strength": 0.15, "interval": "anderson-rubin"},
    }
    rows = [
        (case, name, own.mean(), own.min(), own.max())
        for case, options in cases.items()
        for name, own in zip(
            ("pooled", "off", "on", "difference", "no states"),
            multiplier_coverage(samples, **options),
            strict=True,
        )
    ]
    return pd.DataFrame(rows, columns=["bands", "estimate", "coverage", "worst", "best horizon"])


def _panels(samples: int) -> pd.DataFrame:
    rows = [
        (f"{units} x {length}", shared, *panel_coverage(samples, units, length, shared),
         panel_coverage(samples, units, length, shared, jackknife=True)[0])
        for units, length in ((20, 40), (40, 30))
        for shared in (0.0, 0.3)
    ]  # fmt: skip
    columns = ["units x rows", "shared", "coverage", "warned of bias", "by date", "jackknife"]
    return pd.DataFrame(rows, columns=columns)


def _linearity(samples: int) -> pd.DataFrame:
    truths: dict[str, Callable[[int], pd.DataFrame]] = {
        "linear": linear,
        "linear, a random walk": lambda seed: linear(seed, 1.0),
        "linear, t(4) errors": lambda seed: linear(seed, errors="fat"),
        "linear, variance by state": lambda seed: linear(seed, errors="state"),
        "linear, variance breaks": lambda seed: linear(seed, 0.9, "break"),
        "two regimes": lambda seed: switching(seed, 200),
    }
    rows = [(name, rejections(samples, truth)) for name, truth in truths.items()]
    return pd.DataFrame(rows, columns=["truth", "rejected at 5%"])


def _bands(samples: int) -> pd.DataFrame:
    return pd.DataFrame([band_coverage(samples)], columns=["low", "high", "difference"])


def main() -> None:
    """Print the tables that are asked for, or all."""
    tables = {
        "multipliers": _multipliers,
        "panels": _panels,
        "linearity": _linearity,
        "bands": _bands,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*")
    parser.add_argument("--samples", type=int, default=200)
    given = parser.parse_args()
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    for name in given.tables or tables:
        show(f"{name.capitalize()}, in {given.samples} samples", tables[name](given.samples))


if __name__ == "__main__":
    main()
