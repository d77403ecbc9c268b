"""Reale and Tunnicliffe Wilson (2001): Tables 2, 4, 5 and 7, printed beside computed.

    python -m comparisons.papers.reale_wilson [FILE]

Without a file the correlations are the paper's Table 1. A file holds seven daily interest rates,
from 6 months to 10 years; the residuals of a VAR(1) stand for the paper's VARMA innovations.
"""

import argparse
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

NAMES = list("1234567")
PARENTS = {"1": ["2"], "2": ["3"], "4": ["3"], "5": ["3", "4"], "6": ["5"], "7": ["5", "6"]}
# fmt: off
# Lower triangles, by rows.
TABLE_1 = [0.799, 0.516, 0.538, 0.502, 0.515, 0.944, 0.452, 0.458, 0.883, 0.924,
           0.418, 0.425, 0.838, 0.887, 0.965, 0.420, 0.423, 0.812, 0.863, 0.941, 0.967]
TABLE_2 = [0.720, 0.022, 0.113, 0.037, 0.017, 0.689, 0.019, -0.021, 0.154, 0.270,
           -0.045, -0.012, -0.050, 0.042, 0.543, 0.038, 0.006, -0.055, 0.010, 0.115, 0.658]
TABLE_4 = [-0.092, 0.143, 0.0, -0.044, 0.025, 0.0, 0.010, -0.071, 0.0, 0.0,
           -0.025, -0.043, -0.056, 0.110, 0.050, 0.032, 0.047, -0.024, 0.038, 0.029, 0.001]
# fmt: on
FIELDS = ["df", "deviance", "aic", "hq", "sc"]
TABLE_5 = {
    "preferred": [13, 38.63, 12.63, -9.62, -44.53],
    "refined": [12, 21.04, -2.95, -23.50, -55.72],
}
TABLE_7 = {"A": [11, 17.14, -4.86, -16.16, -32.83], "B": [10, 14.49, -5.50, -15.78, -30.94]}
ITALIAN_MONTHS, ITALIAN_LAGS = 96, 2
ITALIAN_ROWS = ITALIAN_MONTHS - ITALIAN_LAGS
_LOWER = np.tril_indices(7, -1)


def published() -> dict[str, Any]:
    """The ``source`` and ``nobs`` of Table 1."""
    corr = np.zeros((7, 7))
    corr[_LOWER] = TABLE_1
    return {"source": pd.DataFrame(corr + corr.T + np.eye(7), NAMES, NAMES), "nobs": 600}


def correlation_table(source: dict[str, Any]) -> pd.DataFrame:
    """Tables 2 and 4: partial correlations, and those of the preferred DAG's residuals."""
    graph = cv.independence_graph(alpha=0.01, **source)
    partial = graph.partial.to_numpy()[_LOWER]
    return pd.DataFrame(
        {
            "pair": [f"{NAMES[b]}-{NAMES[a]}" for a, b in zip(*_LOWER, strict=True)],
            "Table 2": TABLE_2,
            "partial": partial,
            "link at 1%": np.abs(partial) > graph.threshold,
            "Table 4": TABLE_4,
            "residual": cv.check_dag(parents=PARENTS, **source)
            .resid_corr.to_numpy()[_LOWER]
            .round(12)
            + 0,
        }
    )


def graph_table(source: dict[str, Any]) -> pd.DataFrame:
    """The thresholds, and the DAGs that the graph at 1% allows."""
    plain, moral = (cv.dags(alpha=0.01, moral=each, **source) for each in (False, True))
    counts = [
        f"{len(each.candidates)}{'' if each.exact else ' nearest'}" for each in (plain, moral)
    ]
    rows = [
        ("threshold at 5%", "0.081", f"{cv.independence_graph(**source).threshold:.4f}"),
        (
            "threshold at 1%",
            "0.106",
            f"{cv.independence_graph(alpha=0.01, **source).threshold:.4f}",
        ),
        ("links at 1%", "8", str(len(plain.edges))),
        ("DAGs", "28", counts[0]),
        ("DAGs if links may be moral", "", counts[1]),
    ]
    return pd.DataFrame(rows, columns=["quantity", "printed", "computed"])


def criteria_table(source: dict[str, Any]) -> pd.DataFrame:
    """Table 5: the paper's DAG, and what refinement makes of it."""
    rows = []
    for name, printed in TABLE_5.items():
        dag = cv.check_dag(parents=PARENTS, refine=name == "refined", **source)
        rows += [
            (name, "printed", *printed),
            (name, "computed", *(getattr(dag, f) for f in FIELDS)),
        ]
    return pd.DataFrame(rows, columns=["DAG", "from", *FIELDS])


def italian_threshold() -> pd.DataFrame:
    """The lagged graph's threshold, which depends only on the shape of the data."""
    data = np.random.default_rng(0).standard_normal((ITALIAN_MONTHS, 3))
    models = {
        "means removed first, as in the paper": cv.var(
            data - data.mean(axis=0), ITALIAN_LAGS, trend="none"
        ),
        "with a constant": cv.var(data, ITALIAN_LAGS),
    }
    graphs = {name: cv.independence_graph(model, lagged=True) for name, model in models.items()}
    rows = [(name, graph.df, graph.threshold) for name, graph in graphs.items()]
    return pd.DataFrame(rows, columns=["model", "df", "threshold"])


def italian_table() -> pd.DataFrame:
    """Table 7's criteria from its deviances; the paper prints too little to refit its models."""
    prices = [2, 2 * math.log(math.log(ITALIAN_ROWS)), math.log(ITALIAN_ROWS)]
    rows = []
    for name, (df, deviance, *printed) in TABLE_7.items():
        computed = [deviance - df * price for price in prices]
        rows += [
            (name, "printed", df, deviance, *printed),
            (name, "n = 94", df, deviance, *computed),
        ]
    return pd.DataFrame(rows, columns=["model", "from", *FIELDS])


def from_file(path: str) -> dict[str, Any]:
    """A VAR(1) of a file's seven rates."""
    data = cv.read(path)
    if data.shape[1] != len(NAMES):
        raise cv.DataError(f"'{path}' needs seven columns, shortest maturity first.")
    return {"source": cv.var(data.set_axis(NAMES, axis="columns"), 1)}


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?")
    path = parser.parse_args(arguments).file
    try:
        source = from_file(path) if path else published()
    except cv.CausalVarError as fault:
        parser.error(str(fault))
    show("Tables 2 and 4", correlation_table(source))
    show("The graph", graph_table(source))
    show("Table 5", criteria_table(source), 2)
    show("Refinement", cv.check_dag(parents=PARENTS, refine=True, **source).steps)
    if not path:
        show("The Italian threshold, printed as 0.207", italian_threshold(), 4)
        show("Table 7", italian_table(), 2)


if __name__ == "__main__":
    main()
