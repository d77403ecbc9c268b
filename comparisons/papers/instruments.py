"""Two papers that identify a shock by an instrument: python -m comparisons.papers.instruments FILE.

The columns of each FILE, after its monthly dates, say which paper it is for.

Gertler and Karadi (2015), 1979-07 to 2012-06: ``gs1 logcpi logip ebp``, the middle two as 100 times
their logs, and the surprise in futures ``ff4_tc``.

Montiel Olea, Stock and Watson (2021), 1973-02 to 2004-09: Kilian's ``production activity price``,
and his shortfalls of supply, ``instrument``.
"""

import sys

import pandas as pd

import causalvar as cv
from comparisons.output import show

MONETARY, OIL = ["gs1", "logcpi", "logip", "ebp"], ["production", "activity", "price"]


def _beside(rows: dict[str, tuple[float, float]]) -> pd.DataFrame:
    return pd.DataFrame(rows, ["paper", "here"]).T.rename_axis("statistic")


def _at(result: cv.Responses, response: str, horizons: list[int]) -> pd.DataFrame:
    frame = result.to_frame(response=response).set_index("horizon")
    return frame.loc[horizons, ["point", "lower", "upper"]]


def gertler_karadi(data: pd.DataFrame, draws: int = 2000) -> dict[str, pd.DataFrame]:
    """The first stage, and the response of output by three methods that are valid."""
    surprise, horizons = data["ff4_tc"].loc["1991-01":], [0, 12, 24, 36]
    model = cv.proxy_svar(cv.var(data[MONETARY], 12), surprise, "gs1")
    strength = model.strength.iloc[0]
    methods = {
        "block bootstrap": cv.irf(model, 36, size=1, draws=draws, seed=1),
        "Anderson-Rubin": cv.irf(model, 36, size=1, interval="anderson-rubin"),
        "projections": cv.local_projections(
            data[MONETARY], "gs1", horizon=36, lags=12, instrument=surprise, cov="newey-west"
        ),
    }
    output = {name: _at(result, "logip", horizons) for name, result in methods.items()}
    return {
        "First stage": _beside(
            {"F": (21.55, strength["f"]), "robust F": (17.5, strength["robust_f"])}
        ),
        "Industrial production after a rise of one point, 95%": pd.concat(output, names=["method"]),
    }


def montiel_olea_stock_watson(data: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The strength of the instrument, and robust sets for the response of the price of oil."""
    model = cv.proxy_svar(cv.var(data[OIL], 24), data["instrument"], "production")
    strength = model.strength.iloc[0]
    sets = {
        f"{level:.0%}": cv.irf(model, 12, size=1, interval="anderson-rubin", level=level)
        for level in (0.68, 0.95, 0.99)
    }
    price = {level: _at(result, "price", [0, 4, 12]) for level, result in sets.items()}
    return {
        "Strength and impact": _beside(
            {
                "Wald": (4.4, strength["wald"]),
                "F given the regressors": (9.4, strength["full_f"]),
                "price on impact": (-0.14, price["95%"].loc[0, "point"]),
            }
        ),
        "The price after a unit of production": pd.concat(price, names=["level"]),
    }


def main(files: list[str]) -> None:
    """Print the tables of each file's paper."""
    if not files:
        sys.exit(__doc__)
    for data in map(cv.read, files):
        paper = gertler_karadi if "ff4_tc" in data else montiel_olea_stock_watson
        for title, table in paper(data).items():
            show(title, table.reset_index())


if __name__ == "__main__":
    main(sys.argv[1:])
