"""Uhlig (2005), and October 1979: python -m comparisons.papers.uhlig FILE [LATER_FILE].

FILE holds monthly ``gdp deflator commodities total_reserves nonborrowed``, each 100 times a log,
and the funds ``rate``. LATER_FILE is the vintage of Antolín-Díaz and Rubio-Ramírez (2018).
"""

import sys
import warnings

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.identification.signs.reduced_forms import reduced_forms
from causalvar.identification.signs.robust import drawn_sets
from causalvar.resampling.settings import settings_for
from comparisons.output import show

LAGS, THROUGH, HORIZON, LEVEL, SEED = 12, 5, 60, 0.68, 1
SIGNS = {"policy": {"rate": 1, "deflator": -1, "commodities": -1, "nonborrowed": -1}}
OCTOBER_1979 = {
    "shock": "policy",
    "date": "1979-10",
    "sign": 1,
    "drives": "rate",
    "overwhelming": True,
}
CELLS = [("rate", 0), ("gdp", 0), ("gdp", 12), ("gdp", 24), ("gdp", 60), ("deflator", 60)]


def _at_cells(names: list[str], columns: dict[str, np.ndarray]) -> pd.DataFrame:
    rows = {
        f"{name} at {horizon}": [each[horizon, names.index(name), 0] for each in columns.values()]
        for name, horizon in CELLS
    }
    return pd.DataFrame(rows, list(columns)).T.rename_axis("response")


def uhlig(data: pd.DataFrame, draws: int) -> tuple[str, pd.DataFrame]:
    """The paper's band, and beside it what does not depend on the weighting of rotations."""
    reduced, options = cv.var(data, LAGS, trend="none"), {"draws": draws, "seed": SEED}
    model = cv.sign_svar(reduced, SIGNS, through=THROUGH, **options)
    usual = cv.irf(model, HORIZON, level=LEVEL, **options)
    robust = cv.irf(model, HORIZON, level=LEVEL, interval="robust", **options)
    settings = settings_for(reduced.nobs, draws, seed=SEED)
    sets = drawn_sets(
        model.recipe[-1].options["restrictions"],
        ResponseStatistic(horizon=HORIZON, orthogonal=True, cumulated=[]),
        reduced_forms(reduced, settings),
        settings,
    )
    columns = {
        "16%": usual.lower,
        "median": usual.point,
        "84%": usual.upper,
        "least": robust.least,
        "most": robust.most,
        "mean least": sets.least.mean(axis=0),
        "mean most": sets.most.mean(axis=0),
        "robust lower": robust.lower,
        "robust upper": robust.upper,
    }
    return f"Signs alone: {model.acceptance:.1%} of rotations pass", _at_cells(model.names, columns)


def october_1979(data: pd.DataFrame, draws: int) -> tuple[str, pd.DataFrame]:
    """The bands without and with the narrative."""
    reduced, options = cv.var(data, LAGS, trend="none"), {"draws": draws, "seed": SEED}
    models, columns = [], {}
    for name, narrative in (("signs", None), ("narrative", [OCTOBER_1979])):
        models.append(cv.sign_svar(reduced, SIGNS, through=THROUGH, narrative=narrative, **options))
        found = cv.irf(models[-1], HORIZON, level=LEVEL, **options)
        columns |= {f"{name}: 16%": found.lower, f"{name}: median": found.point}
        columns[f"{name}: 84%"] = found.upper
    title = (
        f"October 1979: {models[1].acceptance / models[0].acceptance:.1%} of the draws that meet "
        f"the signs pass, and {draws:,} are worth {models[1].effective_draws:,.0f}"
    )
    return title, _at_cells(reduced.names, columns)


def main(path: str, later: str | None = None, draws: int = 5000) -> None:
    """Print both tables."""
    # Both VARs have a root just above one, as in the papers.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The model is explosive", cv.CausalVarWarning)
        show(*uhlig(cv.read(path), draws))
        show(*october_1979(cv.read(later or path), draws))


if __name__ == "__main__":
    main(*sys.argv[1:3]) if sys.argv[1:] else sys.exit(__doc__)
