"""The Jarque-Bera test of a model's residuals."""

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.diagnostics import auxiliary
from causalvar.models.base.build import independence_notes
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, fit_of

_NULL = "the errors are normal"


@by_case()
def normality_test(model: Model) -> Test:
    r"""Test the residuals' skewness and kurtosis (Lütkepohl 2005).

    The demeaned residuals are standardised by the Cholesky factor of their covariance. With their
    third and fourth moments,

    .. math:: T \sum_k m_{3k}^2 / 6 + T \sum_k (m_{4k} - 3)^2 / 24

    is chi-square on 2K degrees of freedom. As in ``vars``, it depends on the order of the columns;
    the tests of single variables do not.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model.

    Returns
    -------
    Test
        Its ``parts`` are ``skewness``, ``kurtosis`` and the test of each variable's residuals.

    See Also
    --------
    diagnose, serial_test, arch_test

    References
    ----------
    Jarque and Bera (1987)
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.normality_test(model).kurtosis.pvalue < 0.01
    True
    """
    fit = fit_of(model, "normality_test")
    k = fit.design.k
    skewness, kurtosis = _statistics(auxiliary.standard_resid(fit))
    halves = {
        "skewness": make_test("Skewness test", "the errors are symmetric", skewness, k),
        "kurtosis": make_test("Kurtosis test", "the errors have normal tails", kurtosis, k),
    }
    parts = auxiliary.with_equations(halves, normality_by_equation(fit))
    return make_test(
        "Jarque-Bera test",
        _NULL,
        skewness + kurtosis,
        2 * k,
        parts=parts,
        notes=independence_notes(fit, "each test"),
    )


def normality_by_equation(fit: Fit) -> dict[str, Test]:
    """Jarque and Bera's (1987) test of each variable's residuals."""
    resid = auxiliary.standard_resid(fit)
    return {
        name: make_test(f"Jarque-Bera test of {name}", _NULL, sum(_statistics(resid[:, [i]])), 2)
        for i, name in enumerate(fit.design.names)
    }


def _statistics(resid: Array) -> tuple[float, float]:
    white = auxiliary.whitened(resid - resid.mean(axis=0))
    third, fourth = (white**3).mean(axis=0), (white**4).mean(axis=0)
    return len(white) * np.square(third).sum() / 6, len(white) * np.square(fourth - 3).sum() / 24
