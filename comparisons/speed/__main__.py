"""Run as ``python -m comparisons.speed [small] [usual] [large] [scale]``; by default all four."""

import os
import sys
import warnings

# Each cell is the median of so many rounds, since a shared machine's speed drifts.
ROUNDS = 3


def main(parts: list[str]) -> None:
    """Print the chosen tables."""
    # Before numpy and R load their BLAS.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    import pandas as pd

    from comparisons.output import show
    from comparisons.speed import jobs, measure, scale

    warnings.simplefilter("ignore")
    peak, usual = measure.arithmetic_peak(), None
    for name in ("small", "usual", "large"):
        if name not in parts and not (name == "usual" and "scale" in parts):
            continue
        size = jobs.size_named(name)
        rounds = [jobs.timings(size) for _ in range(1 if name == "large" else ROUNDS)]
        (rows, k), table = size.data.shape, pd.concat(rounds).groupby("job", sort=False).median()
        shown = table.map(lambda value: f"{value:.{int(value < 10)}f}", na_action="ignore")
        show(f"{name.capitalize()}: {k} variables, {size.lags} lags, {rows:,} rows", shown)
        operations = measure.draw_operations(k, size.lags, rows - size.lags, jobs.HORIZON)
        rate = operations / (1e-6 * table.loc["Cholesky bands", "µs"])
        print(
            f"\nCholesky bands reach {rate / peak:.0%} of a peak of {peak / 1e9:.0f} GFLOP/s.",
            flush=True,
        )
        usual = table if name == "usual" else usual
    if "scale" in parts:
        show("Waiting", scale.waiting(1e-3 * usual.loc["Cholesky bands", "vars µs"]), 2)
        show("Growth and threads", scale.growth(), 2)
        show("Memory", scale.memory(), 2)


if __name__ == "__main__":
    main(sys.argv[1:] or ["small", "usual", "large", "scale"])
