"""The test of instantaneous causality."""

from collections.abc import Sequence

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.causality.groups import Groups, groups_of, in_words
from causalvar.core.recipe import has_search
from causalvar.core.result import Test, make_test
from causalvar.core.types import Array
from causalvar.models.base import algebra
from causalvar.models.base.build import AFTER_SEARCH, independence_notes
from causalvar.models.base.model import Model, fit_of


@by_case()
def instantaneous(
    model: Model, cause: str | Sequence[str], effect: str | Sequence[str] | None = None
) -> Test:
    r"""Test that the errors of two groups are uncorrelated (Lütkepohl 2005).

    .. math:: T \sum_i \rho_i^2 / (1 + \rho_i^2) \sim \chi^2(K_1 K_2)

    The :math:`\rho_i` are the canonical correlations of the two groups' reduced-form residuals.
    The test is symmetric, and says nothing of direction: `discover` looks for that.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model whose residuals are tested.
    cause : str or list of str
        One group.
    effect : str or list of str, optional
        The other. By default all the other variables.

    Returns
    -------
    Test
        With ``statistic``, ``df`` and ``pvalue``.

    See Also
    --------
    granger, geweke, weigh

    References
    ----------
    Lütkepohl (2005)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.instantaneous(model, "rate").df
    1
    """
    fit = fit_of(model, "instantaneous")
    causes, effects = groups = groups_of(model.names, cause, effect, "instantaneous")
    squares = canonical_correlations(fit.cross, groups) ** 2
    return make_test(
        "Test of instantaneous causality",
        f"the errors of {in_words(model.names, causes)} are uncorrelated with those of "
        f"{in_words(model.names, effects)}",
        fit.design.free_rows * np.sum(squares / (1 + squares)),
        len(causes) * len(effects),
        notes=[
            *([AFTER_SEARCH] if has_search(model.recipe) else []),
            *independence_notes(fit, "this test"),
        ],
    )


def canonical_correlations(covariance: Array, groups: Groups) -> Array:
    """Those of the two groups, in one covariance matrix or in a stack of them."""
    standard = algebra.correlation(covariance)
    between = standard[..., groups.effects, :][..., groups.causes]
    for group in groups.swapped():
        root = np.linalg.cholesky(standard[..., group, :][..., group])
        between = np.linalg.solve(root, between).mT
    return np.linalg.svd(between, compute_uv=False)
