"""How often an arrow that is called sure is wrong, by sparsity and by shape.

    python -m comparisons.studies.sure_arrows [--samples N] [--fred-qd FILE]

With a file of FRED-QD it only counts the sets of series whose sure arrows contradict each other.
"""

import argparse
import itertools
import math
import warnings
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.studies.arrow_truths import HARDER, SHAPES, TRUTHS, Truth

Arrows = set[tuple[str, str]]
_SPANS = [("1960Q1", "2019Q4"), ("1960Q1", "1989Q4"), ("1990Q1", "2019Q4")]


def _pairs(rows: pd.DataFrame) -> Arrows:
    return set(zip(rows["cause"], rows["effect"], strict=True))


def _claims(model: cv.VAR, method: str) -> dict[str, Arrows]:
    """The arrows with a margin over 6, and those that are called sure."""
    arrows = cv.discover(model, "shape" if method == "shape" else "gets").arrows
    sure = (
        _pairs(arrows[arrows.basis == "shape"]) if method == "shape" else set(cv.weigh(model).sure)
    )
    return {"margin over 6": _pairs(arrows[arrows.margin > 6]), "sure": sure}


def record(truths: Iterable[Truth], samples: int, method: str = "sparsity") -> pd.DataFrame:
    """The share of true arrows that each rule finds, and of all pairs that it directs wrongly."""
    table = []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for truth in truths:
            counts, arrows, pairs = np.zeros((2, 2)), 0, 0
            for seed in range(samples):
                model, true = truth.model(seed)
                claims = _claims(model, method)
                counts += [(len(each & true), len(each - true)) for each in claims.values()]
                arrows, pairs = arrows + len(true), pairs + math.comb(len(model.names), 2)
            shares = counts / [arrows or np.nan, pairs]
            table.append((truth.name, truth.lags, truth.rows, *shares.ravel()))
    rules = [f"{rule}: {outcome}" for rule in claims for outcome in ("found", "wrong")]
    return pd.DataFrame(table, columns=["truth", "lags", "rows", *rules])


def warned(truths: Iterable[Truth], samples: int) -> pd.DataFrame:
    """The share of samples in which ``svar(independent=True)`` warns of a shared volatility."""
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        table = [
            (truth.name, truth.rows, np.mean([_warns(truth.model(s)[0]) for s in range(samples)]))
            for truth in truths
        ]
    return pd.DataFrame(table, columns=["shocks", "rows", "warns"])


def _warns(model: cv.VAR) -> bool:
    return any("One volatility" in note for note in cv.svar(model, independent=True).notes)


def fred_qd(path: str) -> dict[str, pd.DataFrame]:
    """The series that are whole from 1960 to 2019, in logs where the file's codes take them.

    Once as they are, and once with a difference of those that the codes difference.
    """
    codes = pd.read_csv(path, index_col=0, nrows=2).loc["transform"]
    data = cv.read(path).loc["1959Q4":"2019Q4"].dropna(axis="columns")
    logs = [name for name in data if 4 <= codes[name] <= 6]
    data[logs] = 100 * np.log(data[logs])
    changes = data.apply(lambda series: series if codes[series.name] in (1, 4) else series.diff())
    return {"levels": data, "differenced": changes}


def contradictions(data: pd.DataFrame, sets: int = 60, seed: int = 0) -> dict[str, float]:
    """Random sets of five series, with 2 and 4 lags, on the whole sample and on each half."""
    rng, counts = np.random.default_rng(seed), []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for _ in range(sets):
            chosen = data[rng.choice(data.columns, 5, replace=False)]
            fits = [
                _claims(cv.var(chosen.loc[first:last], lags), "sparsity")
                for (first, last), lags in itertools.product(_SPANS, (2, 4))
            ]
            row = {}
            for rule in fits[0]:
                claimed = set().union(*(fit[rule] for fit in fits))
                row[f"{rule}: arrows a fit"] = np.mean([len(fit[rule]) for fit in fits]) / sets
                row[f"{rule}: sets that contradict"] = any(a[::-1] in claimed for a in claimed)
            counts.append(row)
    return pd.DataFrame(counts).sum().to_dict()


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--fred-qd", metavar="FILE")
    given = parser.parse_args(arguments)
    if given.fred_qd:
        rows = {name: contradictions(data) for name, data in fred_qd(given.fred_qd).items()}
        show("60 sets of five FRED-QD series", pd.DataFrame(rows).T.rename_axis("series"), 1)
        return
    show("By shape", record(SHAPES, given.samples, "shape"))
    show("Warnings of a shared volatility", warned(SHAPES, given.samples), 2)
    show("By sparsity", record(TRUTHS, given.samples))
    show("Truths that break the priors' premises", record(HARDER, given.samples))


if __name__ == "__main__":
    main()
