"""F tests on the degrees of freedom of the equations under test, and not of the whole system."""

import math
from typing import NamedTuple

from scipy import special

from causalvar.core.errors import ModelError, counted
from causalvar.discovery.reduction.strategy import wilks

LEVEL = 0.05


class FTest(NamedTuple):
    """An F statistic. Its second degrees of freedom need not be whole."""

    name: str
    statistic: float
    df: int
    df2: float

    @property
    def pvalue(self) -> float:
        """The chance of a larger one."""
        return float(special.fdtrc(self.df, self.df2, self.statistic))


def from_determinants(log_ratio: float, df: int, equations: int, freedom: int) -> FTest:
    """Rao's F for Wilks' lambda, ``exp(-log_ratio)``, in equations with the same regressors.

    With fixed regressors it is exact for one or two equations, or one or two regressors tested.
    """
    distribution = wilks(freedom, df // equations, equations)
    power, df2 = float(distribution.power), 2 * float(distribution.a)
    return _named("Rao's F", math.expm1(log_ratio / power) * df2 / df, df, df2, equations)


def from_wald(statistic: float, df: int, equations: int, freedom: int) -> FTest:
    """Pillai and Samson's F, taking a Wald statistic over ``freedom`` as Hotelling's trace."""
    roots = min(equations, df / equations)
    df2 = roots * max(freedom - equations - 1, 0) + 2 if equations > 1 else freedom
    return _named("Hotelling's F", statistic / freedom * df2 / (roots * df), df, df2, equations)


def from_dates(statistic: float, df: int, dates: int) -> FTest:
    """Hotelling's F, for a Wald statistic whose covariance comes from so many dates' scores."""
    if dates <= df:
        raise ModelError(
            f"cov='dates' cannot estimate the covariance of {counted(df, 'coefficient')} from "
            f"{counted(dates, 'date')}. Name fewer variables, or use cov='classic'."
        )
    return FTest("Hotelling's F", statistic / df * (dates - df) / (dates - 1), df, dates - df)


def _named(name: str, statistic: float, df: int, df2: float, equations: int) -> FTest:
    name = name if equations > 1 else "the equation's own F"
    return FTest(name, max(statistic, 0.0), df, int(df2) if df2 == int(df2) else df2)
