"""Checking an SVAR's zeros against the shape of its shocks."""

from causalvar.cases.verbs import by_case
from causalvar.core.errors import ModelError
from causalvar.core.recipe import has_search
from causalvar.core.result import Test, make_test, pvalue_text
from causalvar.identification.statistical import independent
from causalvar.identification.statistical.imposed_zeros import fit_with_zeros, pattern_of
from causalvar.models.base.model import SVAR, fit_of, structural_shocks, unnamed


@by_case()
def check_structure(model: SVAR) -> Test:
    r"""Test an SVAR's zeros against independent shocks (Lanne, Meitz and Saikkonen 2017).

    .. math:: LR = 2 (\ell_{free} - \ell_{zeros}) \, (T - m) / T

    Both likelihoods are those of independent Student-t shocks, on the model's residuals. Such
    shocks are identified without any zeros, so even a Cholesky order can be tested. The degrees of
    freedom are K squared less the model's free cells. The test has no power if two or more shocks
    are normal, and a note says when they seem to be. It warns if one volatility that all shocks
    share fits as well as their independence.

    Parameters
    ----------
    model : SVAR
        A recursive, discovered or reduced SVAR, or one with fixed cells in ``a``, ``b`` or
        ``long_run``.

    Returns
    -------
    Test
        With three parts. ``independence``: that the model's shocks are independent, and not merely
        uncorrelated. ``premise``: the same for the shocks found without zeros, on which the test
        relies. ``identification``: that two or more of those are normal.

    See Also
    --------
    svar, discover, weigh

    References
    ----------
    Lanne, Meitz and Saikkonen (2017)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], lags=2)
    >>> cv.check_structure(cv.svar(model, order=["rate", "unemployment"])).df
    1
    """
    model = unnamed(model)
    fit = fit_of(model, "check_structure")
    if not isinstance(model, SVAR):
        raise ModelError(
            f"check_structure needs an SVAR, and a {type(model).__name__} has no identified "
            "shocks. Give it a structure with cv.svar or cv.discover."
        )
    design, pattern = fit.design, pattern_of(model)
    if design.k == 1:
        raise ModelError("check_structure needs a second variable: one alone has no structure.")
    if pattern is None:
        raise ModelError(
            "check_structure needs an SVAR with zeros, and this one has none. Its own test of "
            "identification is model.identification."
        )
    resid = fit.weighted_resid
    found = independent.estimate(resid)
    unmixing, loss = fit_with_zeros(fit, pattern, found)
    if loss < found.loss:
        found = independent.estimate(resid, also_from=[unmixing])
    freed = (found.unmixing @ independent.standard_rows(resid[None])[0][0]).T
    parts = {
        "independence": independent.independence_test(structural_shocks(fit), "the model's shocks"),
        "premise": independent.independence_test(freed, "the shocks found without zeros"),
        "identification": independent.identification_test(found),
    }
    consequence = "this test can neither support nor refute the zeros."
    notes = independent.shared_volatility_notes(resid, found, consequence)
    notes += _notes(parts, independent.nearest_normal(found, model.names))
    if has_search(model.recipe):
        notes.append("The zeros were chosen on the same data, so the p-value is approximate.")
    return make_test(
        "Likelihood-ratio test against independent shocks",
        "the model's zeros hold",
        2 * design.divisor * (loss - found.loss),
        design.k**2 - pattern.size,
        parts=parts,
        notes=notes,
    )


def _notes(parts: dict[str, Test], pair: str) -> list[str]:
    notes = []
    if (pvalue := parts["identification"].pvalue) >= 0.05:
        notes.append(
            f"The shocks to {pair} are too near normal ({pvalue_text(pvalue)}) for this test to "
            "have power between them. It can neither support nor refute a zero between those two."
        )
    if (pvalue := parts["premise"].pvalue) < 0.05:
        notes.append(
            f"Even without zeros the shocks are not independent ({pvalue_text(pvalue)}), as when "
            "their volatilities move together. The test assumes that they are, so it may reject "
            "zeros that are true."
        )
    return notes
