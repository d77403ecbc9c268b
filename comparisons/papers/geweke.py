"""Geweke (1982), section 5: python -m comparisons.papers.geweke [FILE].

FILE holds annual growth rates from 1926 to 1978: real GNP ``y``, its deflator ``p`` and money
``m``. Without it, only the paper's intervals are recomputed from its estimates.
"""

import sys

import numpy as np
import pandas as pd
from scipy.stats import chi2

import causalvar as cv
from causalvar.causality.inference import Measure, interval
from comparisons.output import show

NOBS, LAGS, LEVEL = 50, 3, 0.9
# The rows up to 1950 are multiplied by this.
EARLY, LAST_EARLY_YEAR = 0.275, 1950

# Table 1: the estimate, its degrees of freedom, and its printed interval.
INTERVALS = {
    "M to Y": (0.170, 3, -0.020, 0.348),
    "Y to M": (0.090, 3, -0.045, 0.213),
    "M.Y": (0.091, 1, 0.000, 0.265),
    "M to P": (0.176, 3, -0.018, 0.358),
    "P to M": (0.043, 3, -0.043, 0.117),
    "M.P": (0.020, 1, -0.012, 0.120),
}
# Its first estimates, from two regressions. The one from M to Y is not legible in our copy.
FIRST_ESTIMATES = {"Y to M": 0.122, "M.Y": 0.091, "M to P": 0.179, "P to M": 0.055, "M.P": 0.020}
# Section 5: chi-square(15) for no change in the coefficients after 1950.
CONSTANCY = {"y": 12.6, "p": 12.0}
FREQUENCIES = np.pi * np.array([0, 1, 2, 3, 4, 6, 8, 10, 12, 16]) / 16


def intervals() -> pd.DataFrame:
    """Equation 4.12 on the paper's estimates, beside the intervals that it prints."""
    rows = {
        name: (value, df, *printed, *interval(Measure(value, df), NOBS, LEVEL))
        for name, (value, df, *printed) in INTERVALS.items()
    }
    columns = ["estimate", "df", "paper's lower", "paper's upper", "lower", "upper"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("measure")


def example(data: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The measures and the spectra of the two weighted systems of money with output and prices."""
    weights = np.where(data.index.year <= LAST_EARLY_YEAR, EARLY**2, 1.0)
    measures, spectra = [], {}
    for name in ("y", "p"):
        model = cv.var(data[["m", name]], LAGS, weights=weights)
        found = cv.geweke(model, "m", name, frequencies=FREQUENCIES, level=LEVEL)
        labels = [f"M to {name.upper()}", f"{name.upper()} to M", f"M.{name.upper()}"]
        measures.append(found.measures.iloc[:3].set_axis(labels))
        for way, label in zip(("forward", "backward"), labels, strict=False):
            values = found.spectrum[[way, f"{way}_pvalue"]].to_numpy()
            spectra[label] = [f"{value:.3f}{_stars(pvalue)}" for value, pvalue in values]
    table = pd.concat(measures).rename_axis("measure")
    table.insert(0, "paper's first", pd.Series(FIRST_ESTIMATES))
    table.insert(
        2, "paper's second", pd.Series({k: v[0] for k, v in INTERVALS.items() if v[1] > 1})
    )
    periods = pd.Index(found.spectrum["period"].map("{:.3g}".format), name="period, years")
    return table, pd.DataFrame(spectra, periods)


def constancy(data: pd.DataFrame) -> pd.DataFrame:
    """Section 5's test that the weighted systems are the same up to 1950 and after it.

    The paper's 15 degrees of freedom are the 14 of ``chow_test`` and one more, which is taken here
    to be the same-period coefficient of its equation 2.10: the likelihood ratio of that system.
    """
    weights, rows = np.where(data.index.year <= LAST_EARLY_YEAR, EARLY**2, 1.0), {}
    for name, printed in CONSTANCY.items():
        model = cv.var(data[["m", name]], LAGS, weights=weights)
        chow = cv.chow_test(model, str(LAST_EARLY_YEAR + 1))
        design = model._fit.design
        z, early = design.rows() * design.root_weights, design.index.year <= LAST_EARLY_YEAR
        # Each diagonal entry of R is the residual length of a column on those before it.
        whole, *parts = (
            np.diag(np.linalg.qr(part, "r"))[-2:] ** 2 for part in (z, z[early], z[~early])
        )
        ratio = model.nobs * np.log(whole / sum(parts)).sum()
        df = 2 * design.m + 1
        rows[f"M and {name.upper()}"] = (printed, ratio, df, chi2.sf(ratio, df), chow._verdict())
    columns = ["paper's chi-square", "chi-square", "df", "pvalue", "chow_test"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("system")


def _stars(pvalue: float) -> str:
    return "**" if pvalue < 0.05 else "*" if pvalue < 0.1 else ""


def main(path: str | None = None) -> None:
    """Print the tables."""
    show("The paper's 90% intervals, from its estimates", intervals())
    if path is not None:
        data = cv.read(path, columns=["y", "p", "m"])
        measures, spectra = example(data)
        show("Measures, with 90% intervals", measures)
        show("Feedback by period (* p < 0.10, ** p < 0.05)", spectra)
        show("Constancy of the coefficients across 1950", constancy(data))


if __name__ == "__main__":
    main(*sys.argv[1:2])
