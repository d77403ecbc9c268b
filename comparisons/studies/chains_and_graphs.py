"""How often chains and graphs recover a known structure, and the size of their tests.

Run as ``python -m comparisons.studies.chains_and_graphs``.
"""

from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

CHAIN = list("abcde")
_LINKS = np.diag([0.5, -0.45, 0.55, 0.5], -1)
CHAIN_PROCESS = cv.var_process(
    [0.5 * np.eye(5)], impact=np.linalg.inv(np.eye(5) - _LINKS), names=CHAIN
)

# Reale and Tunnicliffe Wilson's equation 7. The paper gives no numbers for it.
_TOTAL = np.linalg.inv(np.eye(3) - np.diag([0.6, 0.6], -1))
_PAST = np.array([[0.5, 0.0, -0.3], [0.0, 0.5, 0.0], [0.0, 0.0, 0.5]])
EQUATION_7 = cv.var_process([_TOTAL @ _PAST], impact=_TOTAL, names=list("xyz"))
_ARROWS = {"x": [], "y": ["x"], "z": ["y"]}


def _fitted(truth: Any, rows: int, lags: int, seed: int) -> Any:
    """A VAR of a sample with shuffled columns, so that no tie falls the right way by design."""
    data = cv.simulate(truth, rows, seed=seed)
    return cv.var(data.iloc[:, np.random.default_rng(seed).permutation(data.shape[1])], lags)


def chain_shares(rows: int, lags: int, samples: int) -> dict[str, float]:
    """How often the true chain is ranked first, and how often its joint test rejects at 5%."""
    outcomes = []
    for seed in range(samples):
        model = _fitted(CHAIN_PROCESS, rows, lags, seed)
        found, joint = cv.chains(model), cv.check_chain(model, CHAIN).joint
        plain = cv.check_dag(
            model.resid.corr(), dict(zip(CHAIN[1:], CHAIN, strict=False)), nobs=model.nobs
        )
        outcomes.append(
            {
                "ranked first": found.best.chain in ([CHAIN], [CHAIN[::-1]]),
                "chosen in two steps": found.two_step.chain in ([CHAIN], [CHAIN[::-1]]),
                "joint test rejects": joint.pvalue < 0.05,
                "without Bartlett's correction": plain.pvalue < 0.05,
            }
        )
    return pd.DataFrame(outcomes).mean().to_dict()


def direction_shares(rows: int, samples: int) -> dict[str, float]:
    """How often each route gives exactly x -> y -> z."""
    outcomes = []
    for seed in range(samples):
        model = _fitted(EQUATION_7, rows, 1, seed)
        found = {
            "`discover`, lagged": cv.discover(model, "graph", lagged=True),
            "`dags`, lagged": cv.dags(model, lagged=True).candidates[0],
            "`dags`, lagged and moral": cv.dags(model, lagged=True, moral=True).candidates[0],
            "`discover`, innovations alone": cv.discover(model, "graph"),
        }
        outcomes.append(
            {route: _same_period(each.parents) == _ARROWS for route, each in found.items()}
        )
    return pd.DataFrame(outcomes).mean().to_dict()


def _same_period(parents: dict[str, list[str]]) -> dict[str, list[str]]:
    return {effect: [c for c in causes if c in parents] for effect, causes in parents.items()}


def main(samples: int = 1000) -> None:
    """Print both tables."""
    cases = [(500, 1), (150, 8)]
    chains = [{"rows": n, "lags": p, **chain_shares(n, p, samples)} for n, p in cases]
    show(f"A true chain of five variables, {samples:,} samples", pd.DataFrame(chains))
    graphs = [{"rows": n, **direction_shares(n, samples)} for n in (500, 100)]
    show(f"Equation 7 directed correctly, {samples:,} samples", pd.DataFrame(graphs))


if __name__ == "__main__":
    main()
