"""Threshold VARs against tsDyn, and panel projections as units are added, by CPU time.

Run as ``python -m comparisons.speed.states``.
"""

import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar_r import session
from comparisons.output import show
from comparisons.speed.measure import once
from comparisons.studies.states import panel, switching

_HORIZON = 20


def _cpu(work: Callable[[], Any], rounds: int) -> float:
    work()
    return float(np.median([once(work, time.process_time) for _ in range(rounds)]))


def thresholds() -> pd.DataFrame:
    """Two variables, two lags and 482 rows. A pair is a path with a shock and one without."""
    data = switching(0, 482)
    spec = {"y": data.to_numpy(), "horizon": _HORIZON}
    theirs = session.call(Path(__file__).with_suffix(".R"), "seconds", spec)
    search, paths, pairs = (float(np.ravel(theirs[key])[0]) for key in ("search", "paths", "pairs"))
    model = cv.threshold_var(data, 2, "z", trim=0.1)
    fit = _cpu(lambda: cv.threshold_var(data, 2, "z", trim=0.1), 25)
    own_pairs = 500 * model.nobs * len(model.names)
    responses = _cpu(lambda: cv.irf(model, _HORIZON, draws=0), 3)
    rows = [
        ("the search and the fit", 1e3 * search, 1e3 * fit),
        ("1,000 pairs of paths", 1e6 * paths / pairs, 1e6 * responses / own_pairs),
    ]
    table = pd.DataFrame(rows, columns=["work", "tsDyn, ms", "here, ms"])
    return table.assign(ratio=table["tsDyn, ms"] / table["here, ms"])


def panels() -> pd.DataFrame:
    """Projections to horizon 8 with time effects, on units of 30 rows."""
    rows = []
    for units in (300, 3000):
        data = panel(0, units, 30, 0.3)

        def work(data: pd.DataFrame = data) -> Any:
            return cv.local_projections(data, "a", by="unit", lags=1, horizon=8, time_effects=True)

        rows.append((units, _cpu(work, 1)))
    return pd.DataFrame(rows, columns=["units", "seconds"])


def main() -> None:
    """Print both tables."""
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    show("Threshold VARs", thresholds(), 2)
    show("Projections on a panel", panels(), 2)


if __name__ == "__main__":
    main()
