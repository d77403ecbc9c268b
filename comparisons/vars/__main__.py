"""Run as ``python -m comparisons.vars``. Exits with 1 unless all pass, and planted errors fail."""

import itertools
import sys

import pandas as pd

from comparisons.output import show
from comparisons.vars.agreement import by_quantity, check_all
from comparisons.vars.specifications import every_kind, real_data, sweep

SWEEP, SAMPLES = 48, 2


def main() -> int:
    """Print the tables of docs/agreement.md."""
    rows = pd.concat(
        [
            check_all(itertools.chain(real_data(), sweep(SWEEP))),
            check_all(every_kind(SAMPLES), plant=True),
        ],
        ignore_index=True,
    )
    show(f"{rows['model'].nunique()} models and results", by_quantity(rows))
    models = rows.drop_duplicates("model")
    show("Verdicts", models.groupby("verdict").size().reset_index(name="models"))
    show("With a planted error", models.groupby("planted").size().reset_index(name="models"))
    skipped = rows[rows["status"] == "not compared"].groupby("reason", sort=False)["quantity"]
    show("Not compared", skipped.agg(lambda names: ", ".join(names.unique())).reset_index())
    wrong = models[
        (models["verdict"] != "passed") | models["planted"].isin(["passed", "not checked"])
    ]
    if len(wrong):
        show("Not as they should be", wrong[["model", "verdict", "planted"]])
        show(
            "Differences",
            rows.loc[rows["status"] == "differs", ["model", "quantity", "error"]],
            None,
        )
    return int(len(wrong) > 0)


if __name__ == "__main__":
    sys.exit(main())
