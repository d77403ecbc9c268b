"""Simulate the limits of Johansen's statistics, and write ``models/vecm/rank_moments.py``.

Run ``python scripts/rank_moments.py``; it takes about two minutes on one core.

With n common trends, the limit is the trace or the largest eigenvalue of e' P e, where e holds the
steps of n random walks and P projects on their lagged levels and the case's terms (Johansen 1995).
One set of walks serves every n and every case. Each moment is found with two numbers of
steps on the same walks, and extrapolated in one over the steps.
"""

from pathlib import Path

import numpy as np

from causalvar.core.types import Array
from causalvar.models.vecm import rank_pvalues
from causalvar.models.vecm.rank_pvalues import POWERS, SIMULATED

# The powers of time that are taken out, the one that is added, and whether that replaces a walk.
TERMS = {
    "none": ((), (), 0),
    "restricted_const": ((), (0,), 0),
    "const": ((0,), (1,), 1),
    "restricted_trend": ((0,), (1,), 0),
    "both": ((0, 1), (2,), 1),
}
# Numbers of common trends, steps, and replications.
TABLE = (tuple(range(1, SIMULATED + 1)), 600, 100_000)
BEYOND = ((16, 24, 32, 48), 3000, 3_000)
CURVES_FROM = 6


def statistics(steps: Array, trends: tuple[int, ...]) -> Array:
    """``[replication, test, case, n]``, from standard normal ``[replication, step, walk]``."""
    count, length, width = steps.shape
    time = np.linspace(-1, 1, length)[:, None] ** np.arange(3)
    walks = (np.cumsum(steps, axis=1) - steps) / np.sqrt(length)
    regressors = np.concatenate([np.broadcast_to(time, (count, length, 3)), walks], axis=2)
    gram, cross = regressors.mT @ regressors, regressors.mT @ steps
    values = np.empty((count, 2, len(TERMS), len(trends)))
    for case, (cleared, added, replaced) in enumerate(TERMS.values()):
        columns = np.array([*cleared, *added, *range(3, 3 + width)])
        root = np.linalg.cholesky(gram[:, columns[:, None], columns])
        projected = np.linalg.solve(root, cross[:, columns])[:, len(cleared) :]
        for place, n in enumerate(trends):
            block = projected[:, : len(added) + n - replaced, :n]
            eigenvalues = np.linalg.eigvalsh(block.mT @ block)
            values[:, 0, case, place] = eigenvalues.sum(axis=1)
            values[:, 1, case, place] = eigenvalues[:, -1]
    return values


def simulate(trends: tuple[int, ...], length: int, replications: int, seed: int) -> Array:
    """The limits' mean, variance and skewness, as ``[test, case, moment, n]``."""
    random, fine, coarse = np.random.default_rng(seed), [], []
    size = max(1, 500_000 // (length * max(trends)))
    for done in range(0, replications, size):
        steps = random.standard_normal((min(size, replications - done), length, max(trends)))
        fine.append(statistics(steps, trends))
        coarse.append(statistics((steps[:, ::2] + steps[:, 1::2]) / np.sqrt(2), trends))
    return 2 * _moments(np.concatenate(fine)) - _moments(np.concatenate(coarse))


def _moments(values: Array) -> Array:
    mean, variance = values.mean(axis=0), values.var(axis=0)
    return np.stack([mean, variance, ((values - mean) ** 3).mean(axis=0) / variance**1.5], axis=2)


def _curve(values: Array, powers: tuple[float, ...], moment: int) -> Array:
    """Weighted least squares, each moment by roughly its standard error."""
    n = np.array([*TABLE[0], *BEYOND[0]], dtype=float)
    precision = np.sqrt(np.where(n <= SIMULATED, TABLE[2], BEYOND[2])) * (n >= CURVES_FROM)
    weights = precision / np.abs(values) ** (0.5, 1.0, 0.0)[moment]
    return np.linalg.lstsq(n[:, None] ** np.array(powers) * weights[:, None], values * weights)[0]


def _entry(test: str, case: str, rows: list[Array], digits: int) -> list[str]:
    lines = [", ".join(f"{value:.{digits}g}" for value in row) for row in rows]
    return [f'    ("{test}", "{case}"): (', *(f"        ({line})," for line in lines), "    ),"]


def main() -> None:
    """Write the table."""
    both = np.concatenate([simulate(*TABLE, seed=1), simulate(*BEYOND, seed=2)], axis=3)
    table, curves = [], []
    for test, by_case in zip(POWERS, both, strict=True):
        for case, moments in zip(TERMS, by_case, strict=True):
            if TERMS[case][2]:  # no walk is left, and the limit is exactly chi-square
                moments[:, 0] = 1.0, 2.0, np.sqrt(8)
            table += _entry(test, case, list(moments[:, :SIMULATED]), 5)
            fitted = [_curve(moments[j], powers, j) for j, powers in enumerate(POWERS[test])]
            curves += _entry(test, case, fitted, 6)
    kind = "dict[tuple[str, str], tuple[tuple[float, ...], ...]]"
    lines = [
        '"""Moments of the limits of the rank tests. Written by scripts/rank_moments.py."""',
        "",
        "# ruff: noqa: E501",
        "# fmt: off",
        f"# The mean, the variance and the skewness, for 1 to {SIMULATED} common trends.",
        f"MOMENTS: {kind} = {{",
        *table,
        "}",
        "# For more trends: the weights of rank_pvalues.POWERS in each moment.",
        f"CURVES: {kind} = {{",
        *curves,
        "}",
    ]
    Path(rank_pvalues.__file__).with_name("rank_moments.py").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
