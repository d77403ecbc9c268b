"""Swanson and Granger (1997): Tables 1 and 2, and both chains, printed beside computed.

    python -m comparisons.papers.swanson_granger [FILE]

Without a file the residual correlations are those that the paper's tables imply. A file holds
the log levels of one example: columns ``c i y m`` (quarterly) or ``r p y m`` (monthly).
"""

import argparse
import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.discovery.chains.check_chain import chain_text
from comparisons.output import show


class Example(NamedTuple):
    """One of the paper's examples. Lists run in the order of its table."""

    title: str
    names: list[str]
    nobs: int
    lags: int
    correlations: list[float]
    printed_rho: list[float]
    printed_t: list[float]
    chain: list[list[str]]
    alpha: float
    digits: int
    order: list[str]


_UNTESTED = np.nan
# fmt: off
FIRST = Example(
    "Table 1", list("CIYM"), 166, 8, [0.4402, 0.4905, 0.1615, 0.6412, 0.1265, 0.0390],
    [0.384, 0.427, 0.303, 0.491, 0.119, 0.163, 0.544, 0.642, 0.062, 0.133, -0.047, -0.055],
    [_UNTESTED, 6.030, 4.055, 7.189, _UNTESTED, _UNTESTED,
     8.302, 10.71, 0.780, _UNTESTED, -0.601, -0.713],
    [list("MCIY")], 0.05, 3, list("MCIY"),
)
SECOND = Example(
    "Table 2", list("RPYM"), 318, 12, [0.1038, 0.1383, -0.0359, -0.0056, 0.0450, 0.0377],
    [0.1056, 0.1056, 0.1396, 0.1399, -0.0408, -0.0415,
     -0.0202, -0.0073, 0.0490, 0.0452, 0.0431, 0.0380],
    [_UNTESTED, 1.889, 2.507, 2.510, -0.726, -0.739, -0.359, -0.129, 0.871, 0.803, 0.767, 0.676],
    [list("PRY"), ["M"]], 0.06, 4, list("MPRY"),
)
# fmt: on


def published(example: Example) -> dict[str, Any]:
    """The ``source`` and ``nobs`` of an example's correlations."""
    corr = pd.DataFrame(np.eye(4), example.names, example.names)
    for (a, b), rho in zip(
        itertools.combinations(example.names, 2), example.correlations, strict=True
    ):
        corr.loc[a, b] = corr.loc[b, a] = rho
    return {"source": corr, "nobs": example.nobs}


def partial_table(example: Example, source: dict[str, Any]) -> pd.DataFrame:
    """The paper's table beside ours, with what its chain implies."""
    table = cv.check_chain(chain=example.chain, alpha=example.alpha, **source).table
    return pd.DataFrame(
        {
            "correlation": table.a + table.b + "|" + table.given,
            "printed": example.printed_rho,
            "computed": table.rho,
            "printed t": example.printed_t,
            "computed t": table.t.where(table.testable),
            "implied zero": table.implied_zero,
            "agrees": table.agrees,
        }
    )


def chain_table(example: Example, source: dict[str, Any]) -> pd.DataFrame:
    """The three best chains, the two-step search's and the paper's."""
    found = cv.chains(alpha=example.alpha, **source)
    table = found.table.assign(chain=[chain_text(chain, "-") for chain in found.table.chain])
    links = [_links(chain) for chain in found.table.chain]
    paper, two_step = links.index(_links(example.chain)), links.index(_links(found.two_step.chain))
    table.insert(0, "rank", table.index + 1)
    table["chosen by"] = [
        ", ".join((["paper"] if row == paper else []) + (["two steps"] if row == two_step else []))
        for row in table.index
    ]
    return table.loc[sorted({0, 1, 2, paper, two_step})]


def impact_table(example: Example, source: dict[str, Any]) -> pd.DataFrame:
    """Each shock's impact on output, in its standard deviations, by the paper's 3.2 and by zeros.

    The paper directs its chain by judgement, which the tiers stand for.
    """
    model = source["source"] if "nobs" not in source else _with_correlations(**source)
    parents = {b: [a] for piece in example.chain for a, b in itertools.pairwise(piece)}
    models = {
        "full Cholesky factor": cv.discover(model, "chain", tiers=example.order, impose=False),
        "the chain's zeros imposed": cv.svar(model, parents=parents),
    }
    impacts = {
        name: cv.irf(each, 0, draws=0).point[0, model.names.index("Y")]
        for name, each in models.items()
    }
    table = pd.DataFrame(impacts, model.names).loc[example.order].T
    return table.rename_axis("impact on Y") / np.sqrt(model.sigma.loc["Y", "Y"])


def _with_correlations(source: pd.DataFrame, nobs: int) -> cv.VAR:
    """A VAR without lags whose residuals have exactly these correlations."""
    white = np.linalg.qr(np.random.default_rng(0).standard_normal((nobs, len(source))))[0]
    data = pd.DataFrame(white @ np.linalg.cholesky(source).T, columns=source.columns)
    return cv.var(data, 0, trend="none")


def _links(chain: Sequence[Sequence[str]]) -> set[frozenset[str]]:
    return {frozenset(pair) for piece in chain for pair in itertools.pairwise(piece)}


def from_file(path: str) -> tuple[Example, dict[str, Any]]:
    """The example whose variables a file has, and the paper's VAR on it."""
    data = cv.read(path).rename(columns=str.upper)
    for example in (FIRST, SECOND):
        if set(example.names) <= set(data):
            return example, {"source": cv.var(data[example.names], example.lags)}
    raise cv.DataError(f"'{path}' needs the columns c, i, y and m, or r, p, y and m.")


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?")
    path = parser.parse_args(arguments).file
    try:
        runs = [from_file(path)] if path else [(each, published(each)) for each in (FIRST, SECOND)]
    except cv.CausalVarError as fault:
        parser.error(str(fault))
    for example, source in runs:
        table = partial_table(example, source)
        show(
            f"{example.title}: {table.agrees.sum()} of 12 agree at {example.alpha:g}",
            table,
            example.digits,
        )
        show(f"{example.title}: chains", chain_table(example, source))
        show(f"{example.title}: responses", impact_table(example, source))


if __name__ == "__main__":
    main()
