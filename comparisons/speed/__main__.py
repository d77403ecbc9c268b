"""Run as ``python -m comparisons.speed [PART ...]``, to print the tables of docs/speed.md."""

import argparse
import importlib
import os
import pkgutil
import warnings
from pathlib import Path

SIZES = ("small", "usual", "large")
# Every other module here is a topic, with a main() of its own.
_HELPERS = {"__main__", "jobs", "measure", "scale", "waiting"}
TOPICS = [
    each.name for each in pkgutil.iter_modules([Path(__file__).parent]) if each.name not in _HELPERS
]
PARTS = (*SIZES, "waiting", "scale", *TOPICS)
# Each cell is the median of so many rounds, since a shared machine's speed drifts.
ROUNDS = 3


def _beside_peers(name: str) -> None:
    import pandas as pd

    from comparisons.output import show
    from comparisons.speed import jobs, measure

    size, peak = jobs.size_named(name), measure.arithmetic_peak()
    rounds = [jobs.timings(size) for _ in range(1 if name == "large" else ROUNDS)]
    (rows, k), table = size.data.shape, pd.concat(rounds).groupby("job", sort=False).median()
    shown = table.map(lambda value: f"{value:.{int(value < 10)}f}", na_action="ignore")
    show(f"{name.capitalize()}: {k} variables, {size.lags} lags, {rows:,} rows", shown)
    operations = measure.draw_operations(k, size.lags, rows - size.lags, jobs.HORIZON)
    rate = operations / (1e-6 * table.loc["Cholesky bands", "µs"])
    print(f"\nCholesky bands reach {rate / peak:.0%} of a peak of {peak / 1e9:.0f} GFLOP/s.")


def main() -> None:
    """Print the chosen tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"by default {', '.join(PARTS)}")
    parser.add_argument("--fred-qd", metavar="FILE", help="adds real series to `waiting`")
    parser.add_argument("--no-twenty", action="store_true", help="`waiting` without 20 series")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="of `waiting`")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    # Before numpy and R load their BLAS.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    from comparisons.output import show
    from comparisons.speed import scale, waiting

    warnings.simplefilter("ignore")
    for part in given.parts or PARTS:
        if part in SIZES:
            _beside_peers(part)
        elif part == "waiting":
            sets = {} if given.no_twenty else waiting.twenty_series(given.fred_qd)
            show("Whole studies", waiting.studies(sets, given.rounds), 2)
            show("Starting", waiting.starts(), 2)
        elif part == "scale":
            show("Growth and threads", scale.growth(), 2)
            show("Memory", scale.memory(), 2)
        else:
            importlib.import_module(f"comparisons.speed.{part}").main()


if __name__ == "__main__":
    main()
