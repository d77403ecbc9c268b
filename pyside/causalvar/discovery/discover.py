"""Finding the same-period causal structure of a model."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import choice, flag, probability
from causalvar.core.errors import ModelError, listed
from causalvar.core.recipe import Step, provides
from causalvar.discovery import order_only  # noqa: F401 (its step)
from causalvar.discovery.chains.steps import discover_chain
from causalvar.discovery.graphs.model import discover_graph
from causalvar.discovery.order_only import search_arguments
from causalvar.discovery.orders.model import discover_order
from causalvar.discovery.tiers import checked_tiers
from causalvar.identification.build import reduced_form_of
from causalvar.models.base.model import SVAR, Model, fit_of

# Each method's own arguments.
_ARGUMENTS = {
    "gets": ("strategy",),
    "shape": ("strategy",),
    "graph": ("alpha", "lagged"),
    "chain": ("alpha",),
}
_DEFAULTS = {"strategy": "conservative", "alpha": 0.05, "lagged": False}


@by_case()
def discover(
    model: Model,
    method: Literal["gets", "shape", "graph", "chain"] = "gets",
    *,
    tiers: Sequence[str | Sequence[str]] | None = None,
    strategy: str | Mapping[str, Any] = "conservative",
    alpha: float = 0.05,
    lagged: bool = False,
    impose: bool = True,
) -> SVAR:
    r"""Find which variables move which others within the period (Krolzig 2003, section 6.1).

    The methods ``gets`` and ``shape`` find the causal order with the lowest

    .. math:: \sum_i s(i, \{j : j \text{ comes before } i\})

    and then reduce each equation from general to specific. For ``gets``, s is the Schwarz criterion
    of the best equation that a stepwise search finds among the lags and those earlier variables,
    so only zero coefficients identify the order. For ``shape``, it is minus twice the Student-t
    log-likelihood of the residual on all of them, so only non-normal shocks do. Up to 12 variables
    every order counts; beyond that a local search is used. Every method assumes no feedback within
    the period and no common cause left out. So each arrow also gets its probability from `weigh`,
    which lets explanations without a direction compete.

    Parameters
    ----------
    model : VAR or VECM
        The reduced form. A regressor that it excludes from an equation stays excluded. An SVAR
        from `svar` stands for the model that it identifies.
    method : {"gets", "shape", "graph", "chain"}
        The order search by zeros, or by the shape of the shocks; the independence graph of Reale
        and Tunnicliffe Wilson (2001); or the causal chain of Swanson and Granger (1997).
    tiers : list of lists of str, optional
        Groups of names, earliest first. A later group has no same-period effect on an earlier one,
        directly or through other variables. Names left out are free.
    strategy : {"conservative", "liberal"} or dict
        For ``gets`` and ``shape``: the levels of the reduction, as in `gets`.
    alpha : float
        For ``graph`` and ``chain``: the level of their tests.
    lagged : bool
        For ``graph``: put the lags in the graph too.
    impose : bool
        False keeps only the order found, and takes the full Cholesky factor of the unreduced
        model, as Swanson and Granger do.

    Returns
    -------
    SVAR
        With ``order`` and ``parents``, and two tables. ``arrows`` has ``cause effect coef t margin
        basis probability``. The margin is what the best structure without the arrow costs, in
        Schwarz points. The basis is ``tiers``; ``sparsity`` (a probability over 0.95); ``shape`` (a
        margin over 6, in an order that also beats a shared volatility); ``weak``; or ``tie``.
        ``rivals`` has ``order arrows cost change`` for up to 20 other structures within 6 points.
        `irf`, `fevd` and `arrow_support` repeat the search in each draw.

    See Also
    --------
    weigh : The probability of every arrow, found or not.
    any_order : Responses that hold in every order left open.

    References
    ----------
    Krolzig (2003)
    Reale and Tunnicliffe Wilson (2001)
    Swanson and Granger (1997)

    Examples
    --------
    >>> import causalvar as cv
    >>> model = cv.var(cv.datasets.us_macro()[["gdp", "unemployment", "rate"]], lags=2)
    >>> found = cv.discover(model, tiers=[["gdp", "unemployment"], ["rate"]])
    >>> found.order[-1]
    'rate'
    """
    fit_of(model, "discover")
    model, method = reduced_form_of(model), choice(method, "method", _ARGUMENTS)
    alpha, lagged = probability(alpha, "alpha"), flag(lagged, "lagged")
    _refuse_foreign(method, strategy=strategy, alpha=alpha, lagged=lagged)
    groups, impose = checked_tiers(tiers, model.names), flag(impose, "impose")
    if method == "graph":
        return discover_graph(model, tiers=groups, alpha=alpha, lagged=lagged, impose=impose)
    if method == "chain":
        return discover_chain(model, tiers=groups, alpha=alpha, impose=impose)
    return discover_order(model, method, tiers=groups, strategy=strategy, impose=impose)


def _refuse_foreign(method: str, **given: object) -> None:
    for name, value in given.items():
        if name not in _ARGUMENTS[method] and not (np.isscalar(value) and value == _DEFAULTS[name]):
            owners = [other for other, own in _ARGUMENTS.items() if name in own]
            raise ModelError(f"{name} is for method {listed(owners, 'or')}, not for '{method}'.")


@provides("order", "remake")
@provides("graph", "remake")
@provides("lagged_graph", "remake")
@provides("chain", "remake")
def _remake_search(parent: Model, step: Step, old: Model) -> SVAR:
    return discover(parent, **search_arguments(step))


@provides("order_only", "remake")
def _remake_order(parent: Model, step: Step, old: Model) -> SVAR:
    return discover(parent, **search_arguments(step.options["search"]), impose=False)
