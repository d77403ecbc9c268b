"""Forecast accuracy, coverage and test size: python -m comparisons.studies.forecasts."""

import warnings

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.evaluation.backtest.accuracy import diebold_mariano
from comparisons.output import show

STEPS = [1, 4, 8]


def on_us_data(start: str = "1984Q4") -> pd.DataFrame:
    """Least squares, Gets and the prior, on all seven bundled series with four lags."""
    data = cv.datasets.us_macro()
    plain = cv.var(data, 4)
    walk = {"tightness": 1e-6, "sum_of_coefficients": False, "single_unit_root": False}
    models = {
        "least squares": plain,
        "gets": cv.gets(plain),
        "prior": cv.bvar(data, 4),
        "random walk with drift": cv.bvar(data, 4, **walk),
    }
    table = cv.backtest(models, max(STEPS), start=start, level=0.9).table
    table = table[table["step"].isin(STEPS)].assign(
        better=lambda t: (t["pvalue"] < 0.05) & (t["relative"] < 1),
        worse=lambda t: (t["pvalue"] < 0.05) & (t["relative"] > 1),
    )
    return table.groupby(["model", "step"], sort=False).agg(
        relative=("relative", lambda ratios: np.exp(np.log(ratios).mean())),
        below_one=("relative", lambda ratios: (ratios < 1).sum()),
        better=("better", "sum"),
        worse=("worse", "sum"),
        coverage=("coverage", "mean"),
    )


def coverage(
    count: int, rows: int = 50, draws: int = 200, shocks: float | str = "normal"
) -> pd.DataFrame:
    """How often 90% intervals hold the outcome, for a persistent VAR(1) fitted with four lags."""
    truth = cv.var_process(0.85 * np.eye(3) + 0.1 * np.eye(3, k=-1))
    hits: dict[str, list[np.ndarray]] = {}
    for seed in range(count):
        data = cv.simulate(truth, rows + max(STEPS), seed=seed, shocks=shocks)
        past, future = data.iloc[:rows], data.iloc[rows:]
        for name, model in {"least squares": cv.var(past, 4), "prior": cv.bvar(past, 4)}.items():
            for n in (0, draws):
                ahead = cv.forecast(model, len(future), level=0.9, draws=n, seed=seed, workers=1)
                inside = (ahead.lower <= future) & (future <= ahead.upper)
                hits.setdefault(name + (", draws" if n else ""), []).append(inside.mean(axis=1))
    shares = {name: np.mean(rates, axis=0)[np.array(STEPS) - 1] for name, rates in hits.items()}
    return pd.DataFrame(shares, pd.Index(STEPS, name="step")).T


def size_of_test(count: int, origins: int, tails: float = 1e6) -> pd.Series:
    """Rejections at 5% between two equally good forecasts of a random walk."""
    random, rates = np.random.default_rng(0), {}
    for step in STEPS:
        sums = random.standard_t(tails, (count, 2, origins + step)).cumsum(axis=2)
        losses = np.square(sums[..., step:] - sums[..., :-step])
        rates[step] = np.mean([diebold_mariano(a - b, step) < 0.05 for a, b in losses])
    return pd.Series(rates)


def main() -> None:
    """Print the three tables."""
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    show("US data from 1984Q4: means and counts over seven variables", on_us_data(), 2)
    show("Coverage of 90% intervals, 50 rows, normal shocks", coverage(300), 2)
    show("The same with Student-t(3) shocks", coverage(150, shocks=3), 2)
    sizes = {
        f"{origins} origins, {name}": size_of_test(4000, origins, tails)
        for origins in (24, 100)
        for name, tails in (("normal", 1e6), ("t(3)", 3))
    }
    show("Size of the Diebold-Mariano test at 5%, by step", pd.DataFrame(sizes).T, 3)


if __name__ == "__main__":
    main()
