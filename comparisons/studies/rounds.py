"""What volatility, factors and monthly data gain in forecasts of US data.

Run as ``python -m comparisons.studies.rounds FRED_MD_FILE FRED_QD_FILE``.
"""

import argparse
import warnings
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
from causalvar.evaluation.backtest.accuracy import diebold_mariano
from comparisons.output import show

_PRIOR = {"sum_of_coefficients": False, "single_unit_root": False}
_CHAIN = {"draws": 200, "seed": 0, "workers": 1}
_SCORING = {"level": 0.9, "seed": 0, "workers": 1}


def _against_first(table: pd.DataFrame, steps: list[int]) -> pd.DataFrame:
    """Ratios are geometric means over the series; the counts are of tests at 5%."""
    rows = table[table["step"].isin(steps)]
    clear = rows["crps_pvalue"] < 0.05
    rows = rows.assign(
        better=clear & (rows["crps_relative"] < 1), worse=clear & (rows["crps_relative"] > 1)
    )

    def geometric(ratios: pd.Series) -> float:
        return float(np.exp(np.log(ratios).mean()))

    return rows.groupby(["model", "step"], sort=False).agg(
        rmse=("relative", geometric),
        crps=("crps_relative", geometric),
        log_score=("log_score_gain", "mean"),
        better=("better", "sum"),
        worse=("worse", "sum"),
        coverage=("coverage", "mean"),
    )


def volatility(quarters: pd.DataFrame, start: str) -> pd.DataFrame:
    """Growth, inflation, unemployment and the rate, with and without stochastic volatility."""
    rates = ["GDPC1", "GDPCTPI"]
    data = cv.transform(quarters[[*rates, "UNRATE", "FEDFUNDS"]], log=rates, diff=rates)
    prior: dict[str, Any] = {"mean": {"GDPC1": 0}, "tightness": 0.2, **_PRIOR}
    models = {"constant": cv.bvar(data, 4, **prior)}
    for kind in ("common", "each"):
        models[kind] = cv.bvar(data, 4, volatility=kind, **prior, **_CHAIN)
    return _against_first(cv.backtest(models, 4, start=start, draws=200, **_SCORING).table, [1, 4])


def factors(coded: pd.DataFrame, start: str) -> pd.DataFrame:
    """Output, jobs, prices and the rate: alone, and from the factors of all of FRED-MD."""
    small = ["INDPRO", "PAYEMS", "CPIAUCSL", "FEDFUNDS"]
    models = {
        "four series": cv.var(coded[small], 4),
        "factors": cv.favar(coded, 4, observed="FEDFUNDS", factors=4),
        "factors beside the four": cv.favar(coded, 4, observed=small, factors=4),
    }
    return _against_first(cv.backtest(models, 6, start=start, **_SCORING).table, [1, 6])


def monthly_data(months: pd.DataFrame, quarters: pd.DataFrame, start: str) -> pd.DataFrame:
    """GDP growth as a quarter's months come in, against a quarterly model of the same series."""
    names = ["INDPRO", "PAYEMS", "RETAILx"]
    gdp, prior = quarters[["GDPC1"]], {"mean": 0, "tightness": 0.2, **_PRIOR}
    means = months[names].groupby(months.index.asfreq("Q")).mean().join(gdp)
    monthly, quarterly, coarse = (
        cv.transform(each, log="all", diff="all") for each in (months[names], gdp, means)
    )
    mixed = cv.bvar([monthly, quarterly], 3, aggregate={"GDPC1": "growth"}, **prior, **_CHAIN)
    options = {"start": start, "draws": 200, **_SCORING}
    ours = cv.backtest(mixed, 2, delays={"GDPC1": 1}, **options).forecasts
    base = cv.backtest(cv.bvar(coarse, 2, **prior), 1, **options).forecasts
    base, rows = base[base["variable"] == "GDPC1"].set_index("date"), {}
    for step, own in ours[ours["variable"] == "GDPC1"].groupby("step"):
        own = own.set_axis(own["date"].dt.asfreq("Q"))
        own, first = own.align(base, join="inner", axis=0)
        errors = [np.square(each["actual"] - each["point"]).mean() for each in (own, first)]
        rows[3 - step] = {
            "quarters": len(own),
            "rmse": np.sqrt(errors[0] / errors[1]),
            "crps": own["crps"].mean() / first["crps"].mean(),
            "pvalue": diebold_mariano((own["crps"] - first["crps"]).to_numpy(), 1),
            "log_score": (own["log_score"] - first["log_score"]).mean(),
            "coverage": own["actual"].between(own["lower"], own["upper"]).mean(),
        }
    return pd.DataFrame(rows).T.sort_index().rename_axis("months known")


def main() -> None:
    """Print the three tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fred_md")
    parser.add_argument("fred_qd")
    files = parser.parse_args()
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    months, quarters = (cv.read(file).loc[:"2019"] for file in (files.fred_md, files.fred_qd))
    span = slice("1990", "2015")
    coded = cv.read(files.fred_md, fred_codes=True).loc[span]
    show("Volatility", volatility(quarters, "2004Q4"), 2)
    show("Factors", factors(coded, "2007-12"), 2)
    show("Monthly data", monthly_data(months.loc[span], quarters.loc[span], "2007-12"), 2)


if __name__ == "__main__":
    main()
