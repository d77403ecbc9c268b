"""What `enrich` adds to a market's supply and demand, and what `gets` keeps of their lags.

Run ``python -m comparisons.studies.enrichment``; it takes about half a minute.
"""

import warnings

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

EQUATIONS = {"q": ["p.l0", "income"], "p": ["q.l0", "cost", "weather"]}
NOISE = ["n1", "n2", "n3", "n4"]
STRATEGIES = ("conservative", "liberal")


def market(rows: int, tax: float, random: np.random.Generator) -> pd.DataFrame:
    """Demand ``q = -p + income + .4 q.l1 + tax`` and supply ``p = .5 q + cost - weather``."""
    names = ["income", "cost", "weather", "tax", *NOISE]
    data = pd.DataFrame(random.standard_normal((rows, len(names))), columns=names)
    pushes = random.standard_normal((rows, 2)) @ [[1.0, 0.5], [0.0, 0.8]]
    pushes += np.column_stack([data.income + tax * data.tax, data.cost - data.weather])
    values, total = np.zeros((rows, 2)), np.linalg.inv([[1.0, 1.0], [-0.5, 1.0]])
    for t in range(rows):
        values[t] = total @ (pushes[t] + [0.4 * values[t - 1, 0], 0.0])
    return data.assign(q=values[:, 0], p=values[:, 1])


def enrichment(samples: int = 80, rows: int = 200, seed: int = 0) -> pd.DataFrame:
    """The shares of samples that pass the joint test and add the tax, and of noise cells added."""
    random, table = np.random.default_rng(seed), []
    for tax in (0.0, 0.4):
        outcomes: dict[str, list[tuple[float, ...]]] = {each: [] for each in STRATEGIES}
        for _ in range(samples):
            data = market(rows, tax, random)
            model = cv.sem(data, EQUATIONS, lags=1)
            for strategy, level in zip(STRATEGIES, (0.01, 0.05), strict=True):
                found = cv.enrich(model, data[["tax", *NOISE]], strategy=strategy)
                noise = (found.coef.loc[NOISE] != 0).to_numpy().mean()
                outcomes[strategy].append(
                    (found.joint.pvalue < level, "tax" in found.added["q"], noise)
                )
        table += [(tax, each, *np.mean(outcomes[each], axis=0)) for each in STRATEGIES]
    columns = ["effect of tax", "strategy", "joint test rejects", "tax added", "noise added"]
    return pd.DataFrame(table, columns=columns)


def reduction(samples: int = 80, rows: int = 200, seed: int = 0) -> pd.DataFrame:
    """From three lags: the shares kept of the true and of the zero coefficients."""
    random, outcomes = np.random.default_rng(seed), []
    for _ in range(samples):
        general = cv.sem(market(rows, 0.0, random), EQUATIONS, lags=3)
        free, true = general.coef.drop("const") != 0, general.coef.drop("const") != 0
        true.iloc[:6] = False
        true.loc["q.l1", "q"] = True
        for strategy in STRATEGIES:
            coef = cv.gets(general, strategy=strategy).coef.reindex(free.index, fill_value=0)
            kept, real = coef.to_numpy() != 0, true.to_numpy()
            shares = kept[real].mean(), kept[free.to_numpy() & ~real].mean()
            outcomes.append((strategy, *shares, general.overid.pvalue < 0.05))
    columns = ["strategy", "power", "size", "general model's overid rejects at 5%"]
    return pd.DataFrame(outcomes, columns=columns).groupby("strategy").mean()


if __name__ == "__main__":
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    show("Enrichment from five candidates (200 rows, 80 samples)", enrichment())
    show("Reduction from three lags (200 rows, 80 samples)", reduction())
