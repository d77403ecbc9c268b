"""How often a panel's bands hold the truth, and how often its Granger tests reject a true null.

Run as ``python -m comparisons.studies.panels [samples]``.
"""

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import causalvar as cv
from comparisons.output import show

HORIZON, LEVEL, DRAWS = 8, 0.9, 200
NAMES = ["x", "y", "z"]
# The roots are 0.7, 0.7 and 0.6, and z does not enter the equation of x.
LAGS = np.array([[0.7, 0.0, 0.0], [0.2, 0.6, 0.0], [0.1, 0.2, 0.7]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.3, 1.0, 0.0], [0.2, 0.3, 1.0]])
_UNSEEN = 40


class Truth(NamedTuple):
    """A kind of panel.

    Attributes
    ----------
    shared : float
        The share of each shock's variance that is common to all units.
    unequal : bool
        Whether the units' loadings on the common shocks are standard normal, and not all 1.
    spread : float
        Each unit's own lags differ from ``LAGS`` by up to this much.
    ragged : bool
        Whether each unit starts at a random date in the first half.
    skewed, turbulent : bool
        Whether the errors are chi-square, with a variance that differs by unit; and whether their
        variance changes by date, in all units alike.
    """

    units: int
    rows: int
    shared: float = 0.0
    unequal: bool = False
    spread: float = 0.0
    ragged: bool = False
    skewed: bool = False
    turbulent: bool = False

    def __str__(self) -> str:
        details = {
            f"{self.shared:.0%} shared": self.shared,
            "unequal loadings": self.unequal,
            f"own lags differ by up to {self.spread}": self.spread,
            "unbalanced": self.ragged,
            "skewed errors of unequal size": self.skewed,
            "a common variance that changes": self.turbulent,
        }
        return ", ".join([f"{self.units} x {self.rows}", *filter(details.get, details)])

    def table(self, seed: int) -> pd.DataFrame:
        """A long table with the columns ``unit`` and ``NAMES``, dated by year."""
        random, shape = np.random.default_rng([seed, *self[:2]]), (self.units, 3)
        lags = LAGS + np.eye(3) * random.uniform(-self.spread, self.spread, shape)[:, None]
        loadings = random.standard_normal(shape) if self.unequal else 1.0
        steps = self.rows + _UNSEEN
        shocks = random.standard_normal((steps, *shape))
        if self.skewed:
            shocks = np.exp(random.normal(0, 0.5, shape)) * (shocks**2 - 1) / np.sqrt(2)
        if self.turbulent:
            shocks *= np.exp(random.normal(0, 0.5, (steps, 1, 1)))
        common = loadings * random.standard_normal((steps, 1, 3))
        values = (np.sqrt(1 - self.shared) * shocks + np.sqrt(self.shared) * common) @ IMPACT.T
        for t in range(1, steps):
            values[t] += np.einsum("uij,uj->ui", lags, values[t - 1])
        values = (values[_UNSEEN:] + 3 * random.standard_normal(shape)).swapaxes(0, 1)
        unit, year = np.divmod(np.arange(self.units * self.rows), self.rows)
        dates = pd.period_range("1950", periods=self.rows, freq="Y")[year]
        table = pd.DataFrame(values.reshape(-1, 3), dates, NAMES).assign(unit=unit)
        starts = random.integers(self.rows // 2, size=self.units) * self.ragged
        return table[year >= starts[unit]]

    def responses(self) -> np.ndarray:
        """The responses to a unit rise in each shock, as a mean over all units of this kind."""
        nodes, weights = np.polynomial.legendre.leggauss(5)
        grid = np.indices((5, 5, 5)).reshape(3, -1).T
        lags = LAGS + np.eye(3) * self.spread * nodes[grid][:, None]
        paths = np.array([np.linalg.matrix_power(lags, h) @ IMPACT for h in range(HORIZON + 1)])
        return np.average(paths, axis=1, weights=weights[grid].prod(axis=1))


def covered(responses: Any, truth: Truth, size: float = 1.0) -> float:
    """The share of the cells, but those fixed at zero, whose band holds the truth."""
    true = size * truth.responses()
    inside = (responses.lower <= true) & (true <= responses.upper)
    return float(inside[responses.upper > responses.lower].mean())


def fitted(truth: Truth, seed: int, **options: Any) -> Any:
    """One sample's VAR, without its warnings."""
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        return cv.var(truth.table(seed), 1, by="unit", **options)


def pooled(truth: Truth, samples: int, draws: int = DRAWS, **options: Any) -> dict[str, float]:
    """The bands' coverage and width, and the rejections of a true Granger null at 5%."""
    # Time effects take the common part out of a shock of one standard deviation.
    absorbed = truth.shared * options.get("time_effects", False) * (not truth.unequal)
    rows = []
    for seed in range(samples):
        model = fitted(truth, seed, **options)
        bands = cv.irf(model, HORIZON, draws=draws, level=LEVEL, seed=seed, workers=1)
        rows.append(
            {
                "coverage": covered(bands, truth, np.sqrt(1 - absorbed)),
                "width": (bands.upper - bands.lower).mean(),
                "Granger rejects": cv.granger(model, "z", "x").pvalue < 0.05,
                "by date": bands._band_kind == "dates",
            }
        )
    return pd.DataFrame(rows).mean().to_dict()


def mean_of_units(truth: Truth, samples: int, draws: int = 100) -> dict[str, float]:
    """The coverage of the mean response's bands, and how often poolability is rejected at 5%."""
    rows = []
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        for seed in range(samples):
            units = cv.each_unit(fitted(truth, seed))
            mean = cv.irf(units, HORIZON, draws=draws, level=LEVEL, seed=seed, workers=1).mean
            rows.append(
                {
                    "coverage": covered(mean, truth),
                    "width": (mean.upper - mean.lower).mean(),
                    "poolability rejects": units.poolability.pvalue < 0.05,
                }
            )
    return pd.DataFrame(rows).mean().to_dict()


SIZES = [Truth(20, 40), Truth(40, 30), Truth(20, 40, 0.3), Truth(40, 30, 0.3)]
HARDER = [Truth(60, 20), Truth(40, 30, 0.3, unequal=True), Truth(20, 60, 0.3, ragged=True)]
FITS: dict[str, dict[str, bool]] = {
    "default": {},
    "jackknife": {"jackknife": True},
    "time effects": {"time_effects": True},
    "both": {"time_effects": True, "jackknife": True},
}
DIFFERING = [Truth(40, 30, spread=0.2), Truth(20, 40, spread=0.2), Truth(20, 40, 0.3, spread=0.2)]


def main(samples: int = 200) -> None:
    """Print both tables."""
    rows = [
        {"panel": str(truth), "fit": name, **pooled(truth, samples, **options)}
        for truth in SIZES + HARDER
        for name, options in FITS.items()
        if truth.shared or "time_effects" not in options
    ]
    show("The pooled VAR", pd.DataFrame(rows))
    rows = [
        {"panel": str(truth), **mean_of_units(truth, samples // 2, DRAWS)} for truth in DIFFERING
    ]
    show("The mean of the units' own responses", pd.DataFrame(rows))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
