"""Run as ``python -m comparisons.vars``. Exits with 1 if anything differs."""

import itertools
import sys

from comparisons.output import show
from comparisons.vars.agreement import by_quantity, check_all
from comparisons.vars.specifications import real_data, sweep

SWEEP = 48

if __name__ == "__main__":
    rows = check_all(itertools.chain(real_data(), sweep(SWEEP)))
    show(f"{rows['model'].nunique()} models", by_quantity(rows))
    skipped = rows[rows["status"] == "not compared"].groupby("reason", sort=False)["quantity"]
    show("Not compared", skipped.agg(lambda names: ", ".join(names.unique())).reset_index())
    differing = rows.loc[rows["status"] == "differs", ["model", "quantity", "error", "tolerance"]]
    if len(differing):
        show("Differences", differing, None)
    sys.exit(int(len(differing) > 0))
