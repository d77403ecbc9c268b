"""The LM test for autoregressive conditional heteroskedasticity."""

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.errors import ModelError, counted
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.diagnostics import auxiliary
from causalvar.models.base.build import independence_notes
from causalvar.models.base.design import Design
from causalvar.models.base.fit import Fit
from causalvar.models.base.model import Model, fit_of


@by_case()
def arch_test(model: Model, lags: int = 5) -> Test:
    r"""Test whether the errors' variances depend on past errors (Lütkepohl 2005).

    The n = K (K + 1) / 2 distinct products of the demeaned residuals are regressed on a constant
    and q lags of them all. With the residual cross-products :math:`E_1`, and :math:`E_0` without
    the lags,

    .. math:: (T - q) (n - \mathrm{tr}(E_0^{-1} E_1))

    is chi-square on :math:`q n^2` degrees of freedom.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        A fitted model.
    lags : int
        The order q.

    Returns
    -------
    Test
        Its ``parts`` are Engle's test of each variable's residuals, with the same ``lags``.

    See Also
    --------
    diagnose, serial_test, normality_test

    References
    ----------
    Engle (1982)
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.arch_test(model, lags=2).df
    18
    """
    fit = fit_of(model, "arch_test")
    lags = whole(lags, "lags", 1, limits.LAGS)
    statistic, df = _statistic(fit.design, auxiliary.standard_resid(fit), lags)
    parts = arch_by_equation(fit, lags)
    return make_test(
        "ARCH-LM test",
        _null(lags),
        statistic,
        df,
        parts=parts,
        notes=independence_notes(fit, "each test"),
    )


def arch_by_equation(fit: Fit, lags: int) -> dict[str, Test]:
    """Engle's (1982) test of each variable's residuals."""
    resid = auxiliary.standard_resid(fit)
    return {
        name: make_test(
            f"ARCH-LM test of {name}", _null(lags), *_statistic(fit.design, resid[:, [i]], lags)
        )
        for i, name in enumerate(fit.design.names)
    }


def most_arch_lags(rows: int | Array, k: int) -> int:
    """The most lags that leave the auxiliary regression a degree of freedom; ``rows`` by run."""
    n, lengths = k * (k + 1) // 2, np.atleast_1d(rows)
    most = (int(lengths.sum()) - 2) // (n + 1)
    if len(lengths) == 1 or most < 1:
        return most
    orders = np.arange(1, min(most, limits.LAGS) + 1)
    return int((np.maximum(lengths - orders[:, None], 0).sum(axis=1) >= orders * n + 2).sum())


def _null(lags: int) -> str:
    return f"the errors' variances do not depend on past errors up to lag {lags}"


def _statistic(design: Design, resid: Array, lags: int) -> tuple[float, int]:
    nobs, k = resid.shape
    n = k * (k + 1) // 2
    if lags > (most := most_arch_lags(design.run_lengths, k)):
        way_out = f"At most {counted(most, 'lag')} can fit" if most > 0 else "No lag fits"
        raise ModelError(
            f"too few rows: the ARCH test of {counted(k, 'variable')} with {counted(lags, 'lag')} "
            f"needs {lags * (n + len(design.runs)) + 2:,}, and the model has {nobs:,}. {way_out}"
            + ('; diagnose(model, by="equation") tests each variable alone.' if k > 1 else "")
            + ("." if k == 1 else "")
        )
    limits.within_limit(n * lags, limits.REGRESSORS, "regressors", "Test fewer lags.")
    white = auxiliary.whitened(resid - resid.mean(axis=0))
    left, right = np.triu_indices(k)
    tested = np.arange(nobs)[design.pairs(lags)[0]]

    def rows(start: int, stop: int) -> Array:
        first, last = tested[start] - lags, tested[stop - 1] + 1
        products = white[first:last, left] * white[first:last, right]
        shifted = [products[tested[start:stop] - first - lag] for lag in range(lags, -1, -1)]
        return np.hstack([np.ones((stop - start, 1)), *shifted])

    # Without its first row, the factor is that of the demeaned columns.
    factor = auxiliary.factor_of(rows, 0, len(tested))[1:, 1:] / np.sqrt(nobs)
    past, present = auxiliary.basis_of(factor[:, :-n]), auxiliary.basis_of(factor[:, -n:])
    return len(tested) * np.square(past.T @ present).sum(), lags * n**2
