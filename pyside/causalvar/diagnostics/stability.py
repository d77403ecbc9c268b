"""Whether a model's equations stay the same over the sample."""

from typing import Any, ClassVar

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.errors import ModelError, listed
from causalvar.core.record import record
from causalvar.core.result import Result, Summary, Table
from causalvar.core.types import Array
from causalvar.diagnostics import fluctuation
from causalvar.diagnostics.auxiliary import Equations
from causalvar.io.dates.labels import date_label
from causalvar.models.base.model import Model, fit_of

# The fields that hold the paths, and the names of their tests.
TESTS = {
    "ols_cusum": "OLS CUSUM",
    "recursive_cusum": "recursive CUSUM",
    "cusum_squares": "CUSUM of squares",
}
_MOST_DATES = 200
_FEWEST_RESIDUALS = 3


@record
class Stability(Result):
    """Fluctuation tests and recursive estimates, by equation.

    Attributes
    ----------
    table : DataFrame
        ``equation test statistic pvalue date``; ``date`` is where the path strays farthest.
    ols_cusum, recursive_cusum, cusum_squares : DataFrame
        The paths, dates by equations. A recursive one is 0 until its first residual.
    recursive_resid : DataFrame
        The scaled one-step prediction errors; NaN in the rows that start the recursion.
    estimates, estimates_stderr : ndarray
        ``[date, regressor, equation]``: the OLS fit on the rows up to each of ``dates``. An
        excluded coefficient is 0, and that of a dummy is NaN until the dummy has moved.
    dates : Index
        The ends of those samples: at most 200, evenly spread.
    regressors : list of str
        The labels of the estimates.
    """

    table: pd.DataFrame
    ols_cusum: pd.DataFrame
    recursive_cusum: pd.DataFrame
    cusum_squares: pd.DataFrame
    recursive_resid: pd.DataFrame
    estimates: Array
    estimates_stderr: Array
    dates: pd.Index
    regressors: list[str]
    # The rows at which the 5% lines are kept, and the lines [test, equation, side, row].
    _line_rows: Array
    _lines: Array

    _chart: ClassVar[str] = "stability"

    def _axes(self) -> dict[str, list[Any]]:
        axes = [list(map(date_label, self.dates)), self.regressors, list(self.ols_cusum.columns)]
        return {"estimates": axes, "estimates_stderr": axes}

    def _summary(self) -> Summary:
        failed = self.table[self.table["pvalue"] < 0.05]
        variance = failed["test"] == TESTS["cusum_squares"]
        groups = {"coefficients": failed[~variance], "error variance": failed[variance]}
        lines = [
            f"At 5%, a change shows in the {what} of {listed(rows['equation'].unique())}."
            for what, rows in groups.items()
            if len(rows)
        ]
        caption = "Fluctuation tests (date: where the path strays farthest)"
        verdict = lines or ["No path crosses its 5% lines."]
        return ["Stability", *verdict, Table(caption, self.table)]


@by_case()
def stability(model: Model) -> Stability:
    r"""Follow each equation through the sample (Brown, Durbin and Evans 1975).

    The OLS CUSUM (Ploberger and Krämer 1992) is

    .. math:: \sum_{s \le t} u_s / (\hat\sigma \sqrt{T})

    The recursive CUSUM sums the scaled one-step prediction errors instead; both detect a drift in
    the mean. The CUSUM of their squares detects a change of variance. ``plot()`` draws the paths,
    and ``plot(equation=...)`` one equation's recursive estimates.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model. Each equation is fitted by OLS on its own regressors.

    Returns
    -------
    Stability
        With ``table``, the paths ``ols_cusum``, ``recursive_cusum`` and ``cusum_squares``,
        ``recursive_resid``, and ``estimates`` and ``estimates_stderr`` at each of ``dates``.

    See Also
    --------
    chow_test, diagnose, refit

    References
    ----------
    Brown, Durbin and Evans (1975)
    Ploberger and Krämer (1992)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.stability(model).ols_cusum.shape
    (201, 2)
    """
    equations = Equations(fit_of(model, "stability"))
    design, widest = equations.design, int(equations.sizes.max())
    design.require_one_unit("stability")
    nobs, names = design.nobs, list(design.names)
    if nobs < widest + _FEWEST_RESIDUALS:
        raise ModelError(
            f"too few rows: recursive fits need {widest + _FEWEST_RESIDUALS}, and the model has "
            f"{nobs}. Fit fewer lags."
        )
    cells = _MOST_DATES * len(equations.free) ** 2
    limits.within_limit(cells, limits.CELLS // 10, "recursive estimates", "Fit a smaller model.")
    stops = _spread(min(widest + max(5, nobs // 20), nobs), nobs)
    recursive, estimates, stderr = fluctuation.recursive_fits(equations, stops)
    found = [
        [
            fluctuation.ols_cusum(resid, design.root_weights[:, 0], size)
            for resid, size in zip(fluctuation.ols_resid(equations).T, equations.sizes, strict=True)
        ],
        list(map(fluctuation.recursive_cusum, recursive.T)),
        list(map(fluctuation.cusum_of_squares, recursive.T)),
    ]
    rows = [
        (name, test, each[i].statistic, each[i].pvalue, design.index[each[i].peak])
        for i, name in enumerate(names)
        for test, each in zip(TESTS.values(), found, strict=True)
    ]
    ols, cusum, squares = (
        pd.DataFrame(np.column_stack([one.path for one in each]), design.index, names)
        for each in found
    )
    kept, sides = _spread(0, nobs - 1), np.array([[-1.0], [1.0]])
    lines = [[one.centre[kept] + sides * one.margin[kept] for one in each] for each in found]
    shown = design.m + design.k * bool(equations.free[design.m :].any())
    return Stability(
        table=pd.DataFrame(rows, columns=["equation", "test", "statistic", "pvalue", "date"]),
        ols_cusum=ols,
        recursive_cusum=cusum,
        cusum_squares=squares,
        recursive_resid=pd.DataFrame(recursive, design.index, names),
        estimates=estimates[:, :shown],
        estimates_stderr=stderr[:, :shown],
        dates=design.index[stops - 1],
        regressors=design.labels[:shown],
        _line_rows=kept,
        _lines=np.array(lines),
        notes=tuple(_notes(equations)),
    )


def _spread(first: int, last: int) -> Array:
    return np.unique(np.linspace(first, last, _MOST_DATES).round().astype(int))


def _notes(equations: Equations) -> list[str]:
    design = equations.design
    const = np.zeros(design.k, bool) if design.const is None else equations.free[design.const]
    if lacking := [name for name, kept in zip(design.names, const, strict=True) if not kept]:
        return [
            f"The OLS CUSUM test assumes a constant, and without one, as for {listed(lacking)}, it "
            "can reject too often. Rely on the recursive CUSUM there."
        ]
    return []
