"""The test of Granger causality."""

import dataclasses
from collections.abc import Sequence
from typing import Literal

from causalvar.cases.verbs import by_case
from causalvar.causality.groups import groups_of, in_words
from causalvar.causality.small_sample import LEVEL
from causalvar.causality.tester import Wild, granger_tester, testable_fit
from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.calls import remembers_call
from causalvar.core.errors import ModelError, warn
from causalvar.core.notes import Note
from causalvar.core.result import Test, pvalue_text
from causalvar.core.seeds import resolve_seed
from causalvar.core.types import Workers
from causalvar.models.base.model import Model


@by_case()
@remembers_call
def granger(
    model: Model,
    cause: str | Sequence[str],
    effect: str | Sequence[str] | None = None,
    *,
    cov: Literal["classic", "hc0", "hc1", "hc2", "hc3", "newey-west", "dates"] | None = None,
    extra_lags: int = 0,
    draws: int = 0,
    seed: int | None = None,
    workers: Workers = None,
    progress: bool | None = None,
    hac_lags: int | None = None,
    leads: int = 0,
) -> Test:
    r"""Test whether the past of some variables helps to predict others (Lütkepohl 2005).

    .. math:: F = b' V^{-1} b / q \sim F(q, K (T - m))

    b holds the q coefficients of the causes' lags in the effects' equations, and V is their
    covariance. A restricted or reduced model is tested on what is left in it. In a VECM the test
    covers both the lagged differences and the cointegrating relations, and holds its level
    whether or not the causes enter those relations.

    Those degrees of freedom are the whole system's, as in ``vars``, and reject too often in a
    short sample. ``small_sample`` has the effects' own: the F test of one equation, or Rao's for
    several. A warning says when the two disagree at 5%.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model whose reduced form is tested.
    cause : str or list of str
        The variables whose past is left out under the null.
    effect : str or list of str, optional
        The variables to be predicted. By default all the others.
    cov : {"classic", "hc0", "hc1", "hc2", "hc3", "newey-west", "dates"}, optional
        The estimate of V. The ``hc`` kinds allow for changing variances, and ``hc3`` is the
        safest. ``newey-west`` also allows for autocorrelation. ``dates`` adds up a panel's scores
        by date. The default is ``classic``, or ``dates`` if a panel's units share shocks.
        With time effects and short units, the default also tests the jackknife's lags.
    extra_lags : int
        Fit this many more lags in levels and leave them out of the test, after Toda and Yamamoto
        (1995). One makes the test valid for series with unit roots, cointegrated or not.
    draws : int
        If not 0, the p-value comes from so many wild bootstrap draws, which also allow for
        changing variances.
    seed : int, optional
        The same seed gives the same p-value on any number of workers.
    workers : int or Dask client, optional
        By default all cores.
    progress : bool, optional
        By default a bar appears on a terminal after a second.
    hac_lags : int, optional
        The lags of ``newey-west``. By default 4 (T / 100)^(2/9), rounded down.
    leads : int
        If not 0, the two-sided form (Geweke 1982, Theorem 1): test so many future values of the
        effects in the causes' equations, given all lags and the others' current values. With
        further variables in the model, a second lead also shows what passes through them.

    Returns
    -------
    Test
        With the F ``statistic``, its two ``df`` and ``pvalue``, and the Test ``small_sample``.

    See Also
    --------
    causality_table : Every ordered pair at once.
    geweke : How strong the feedback is, and at which periods.

    References
    ----------
    Geweke (1982)
    Granger (1969)
    Lütkepohl (2005)
    Toda and Yamamoto (1995)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.granger(model, cause="rate", cov="hc3").df
    (2, 392)
    >>> cv.granger(model, cause="rate").small_sample.df
    (2, 196)
    """
    testable_fit(model, "granger")
    groups = groups_of(model.names, cause, effect, "granger")
    draws = whole(draws, "draws", 0, limits.DRAWS)
    tester = granger_tester(model, "granger", cov, extra_lags, hac_lags, leads, draws)
    if draws:
        tester = tester._replace(wild=Wild(draws, resolve_seed(seed), workers, progress))
    test = tester.test(groups)
    if test is None:
        raise ModelError(
            f"there is nothing left to test: the model already excludes every lag of "
            f"{in_words(model.names, groups.causes)} from the equation of "
            f"{in_words(model.names, groups.effects)}. Test the unrestricted model instead."
        )
    small = test.small_sample
    if small and not draws and (test.pvalue < LEVEL) != (small.pvalue < LEVEL):
        text = (
            f"The verdict at 5% changes with the correction for a small sample: "
            f"{pvalue_text(small.pvalue)} in small_sample, against {pvalue_text(test.pvalue)}. "
            "Trust small_sample."
        )
        doubt = warn(Note(text, "small_sample_differs"))
        return dataclasses.replace(test, notes=(*test.notes, doubt))
    return test
