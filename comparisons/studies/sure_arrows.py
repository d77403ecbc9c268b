"""How often an arrow that is called sure is wrong, by sparsity and by shape.

    python -m comparisons.studies.sure_arrows [--samples N] [--shape] [--fred-qd FILE]

With a file of FRED-QD it studies real series instead: totals beside their parts, what a column of
noise does, and the sets of series whose sure arrows contradict each other.
"""

import argparse
import itertools
import warnings
from collections.abc import Iterable, Sequence

import networkx as nx
import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show
from comparisons.studies.arrow_truths import HARDER, MISLEADING, SHAPES, TOTALS, TRUTHS, Truth

Arrows = set[tuple[str, str]]
_SPANS = [("1960Q1", "2019Q4"), ("1960Q1", "1989Q4"), ("1990Q1", "2019Q4")]
_TOTALS = {
    "GDPC1": "PCECC96 GPDIC1 GCEC1",
    "PCECC96": "PCDGx PCESVx PCNDx",
    "FPIx": "PNFIx PRFIx",
    "INDPRO": "IPFINAL IPMAT",
    "IPCONGD": "IPDCONGD IPNCONGD",
    "PAYEMS": "USGOOD SRVPRD",
    "MANEMP": "DMANEMP NDMANEMP",
    "USGOVT": "CES9091000001 CES9092000001 CES9093000001",
    "HOUST": "HOUSTNE HOUSTMW HOUSTS HOUSTW",
    "CPIAUCSL": "CUSR0000SAC CUSR0000SAS",
}


def sure_arrows(model: cv.VAR, method: str = "sparsity") -> Arrows:
    """Those of `weigh`, or those that `discover` puts down to shape."""
    if method == "sparsity":
        return set(cv.weigh(model).sure)
    arrows = cv.discover(model, "shape").arrows.query("basis == 'shape'")
    return set(zip(arrows["cause"], arrows["effect"], strict=True))


def record(truths: Iterable[Truth], samples: int, method: str = "sparsity") -> pd.DataFrame:
    """The share of true arrows called sure, how many are called so, and how many of those wrongly.

    An arrow is wrong if its cause is no ancestor of its effect.
    """
    table = []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for truth in truths:
            counts = np.zeros(4, dtype=int)
            for seed in range(samples):
                model, true = truth.model(seed)
                sure = sure_arrows(model, method)
                wrong = sure - set(nx.transitive_closure(nx.DiGraph(list(true))).edges)
                counts += len(sure & true), len(true), len(sure), len(wrong)
            found, true_count, called, wrongly = counts.tolist()
            shares = found / (true_count or np.nan), wrongly / (called or np.nan)
            table.append(
                (truth.name, truth.lags, truth.rows, shares[0], called, wrongly, shares[1])
            )
    columns = ["truth", "lags", "rows", "found", "sure", "wrong", "wrong of sure"]
    return pd.DataFrame(table, columns=columns)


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


def _six_fits(data: pd.DataFrame) -> list[Arrows]:
    """The sure arrows with 2 and 4 lags, on the whole sample and on each half."""
    return [
        sure_arrows(cv.var(data.loc[first:last], lags))
        for (first, last), lags in itertools.product(_SPANS, (2, 4))
    ]


def move_by_noise(data: pd.DataFrame, lags: int, rng: np.random.Generator) -> float:
    """The largest change in an arrow's probability when a column of white noise is added."""
    before, after = (
        cv.weigh(cv.var(each, lags)).arrows.set_index(["cause", "effect"])["probability"]
        for each in (data, data.assign(noise=rng.standard_normal(len(data))))
    )
    return float((after - before).abs().max())


def on_real_series(data: pd.DataFrame, sets: int) -> dict[str, float]:
    """Ten totals with their parts, and random sets of four series."""
    rng = np.random.default_rng(0)
    from_total = [
        any(cause == total for cause, _ in sure)
        for total, parts in _TOTALS.items()
        for sure in _six_fits(data[[total, *parts.split()]])
    ]
    chosen = [data[rng.choice(data.columns, 4, replace=False)] for _ in range(sets)]
    claimed = [set().union(*_six_fits(each)) for each in chosen]
    return {
        "of 60 fits, with an arrow from a total": sum(from_total),
        "mean move by noise": np.mean([move_by_noise(each, 4, rng) for each in chosen]),
        "sets with a sure arrow": sum(map(bool, claimed)),
        "sets that contradict": sum(any(a[::-1] in each for a in each) for each in claimed),
    }


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=40)
    parser.add_argument("--shape", action="store_true")
    parser.add_argument("--fred-qd", metavar="FILE")
    given = parser.parse_args(arguments)
    if given.fred_qd:
        with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
            forms = fred_qd(given.fred_qd).items()
            rows = {name: on_real_series(data, given.samples) for name, data in forms}
        show("FRED-QD", pd.DataFrame(rows).T.rename_axis("series"), 2)
    elif given.shape:
        show("By shape", record(SHAPES, given.samples, "shape"), 2)
        show("Warnings of a shared volatility", warned(SHAPES, given.samples), 2)
    else:
        show("Totals", record(TOTALS, given.samples), 2)
        show("By sparsity", record(TRUTHS, given.samples), 2)
        show("Truths that break the priors' premises", record(HARDER, given.samples), 2)
        show("Truths on which it fails", record(MISLEADING, given.samples), 2)


if __name__ == "__main__":
    main()
