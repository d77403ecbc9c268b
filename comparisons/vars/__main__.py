"""Run as ``python -m comparisons.vars``. Exits with 1 if anything differs."""

import itertools
import sys

from comparisons.output import show
from comparisons.vars.agreement import by_quantity, check_all
from comparisons.vars.specifications import every_kind, real_data, sweep

SWEEP, SAMPLES = 48, 4

if __name__ == "__main__":
    rows = check_all(itertools.chain(real_data(), sweep(SWEEP), every_kind(SAMPLES)))
    show(f"{rows['model'].nunique()} models", by_quantity(rows))
    verdicts = rows.drop_duplicates("model").groupby("verdict")["model"]
    show("Verdicts", verdicts.size().reset_index(name="models"))
    unchecked = rows.loc[rows["verdict"] == "not checked", "model"].str.rstrip("0123456789 ")
    print(f"Not checked: {', '.join(unchecked.unique())}.")
    skipped = rows[rows["status"] == "not compared"].groupby("reason", sort=False)["quantity"]
    show("Not compared", skipped.agg(lambda names: ", ".join(names.unique())).reset_index())
    differing = rows.loc[rows["status"] == "differs", ["model", "quantity", "error", "tolerance"]]
    if len(differing):
        show("Differences", differing, None)
    sys.exit(int(len(differing) > 0))
