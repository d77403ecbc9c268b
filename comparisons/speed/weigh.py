"""What `weigh` costs, in bootstrap draws of ``vars::irf`` on the same model.

Run as ``python -m comparisons.speed.weigh``.
"""

import time
from pathlib import Path

import pandas as pd

import causalvar as cv
from causalvar.discovery.evidence import posterior
from causalvar_r import session
from comparisons.output import show
from comparisons.speed.jobs import HORIZON, size_named


def _seconds(model: cv.VAR, tiers: list[list[str]] | None) -> float:
    """The processor time of a call that finds nothing in the caches."""
    posterior._posterior.cache_clear()
    posterior._partitions.cache_clear()
    start = time.process_time()
    cv.weigh(model, tiers=tiers)
    return time.process_time() - start


def main() -> None:
    """Print the table."""
    size = size_named("usual")
    model, names = cv.var(size.data, size.lags), list(size.data)
    spec = {"y": size.data.to_numpy(), "p": size.lags, "horizon": HORIZON, "runs": size.peer_draws}
    draw = session.call(Path(__file__).with_name("peers.R"), "cholesky", spec)["seconds"]
    rows = []
    for name, tiers in {"none": None, "two": [names[:5], names[5:]]}.items():
        seconds = sorted(_seconds(model, tiers) for _ in range(5))[2]
        rows.append((name, seconds, draw, seconds / draw))
    columns = ["tiers", "weigh, s", "a draw of vars, s", "weigh, in draws"]
    show("7 variables, 4 lags", pd.DataFrame(rows, columns=columns))


if __name__ == "__main__":
    main()
