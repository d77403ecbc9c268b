"""What `weigh` costs, in bootstrap draws of ``vars::irf`` on the same model."""

from functools import partial

import pandas as pd

import causalvar as cv
from causalvar.core.workers import threads_at_most
from causalvar.discovery.evidence import posterior
from comparisons.output import show
from comparisons.speed.jobs import size_named, vars_draw
from comparisons.speed.measure import seconds


def _afresh(model: cv.VAR, tiers: list[list[str]] | None) -> None:
    posterior._posterior.cache_clear()
    posterior._partitions.cache_clear()
    cv.weigh(model, tiers=tiers)


def main() -> None:
    """Print the table."""
    size = size_named("usual")
    model, names = cv.var(size.data, size.lags), list(size.data)
    draw = vars_draw(size)
    rows = []
    for name, tiers in {"none": None, "two": [names[:5], names[5:]]}.items():
        with threads_at_most(1):
            ours = seconds(partial(_afresh, model, tiers))
        rows.append((name, ours, draw, ours / draw))
    columns = ["tiers", "weigh, s", "a draw of vars, s", "weigh, in draws"]
    show("7 variables, 4 lags", pd.DataFrame(rows, columns=columns))


if __name__ == "__main__":
    main()
