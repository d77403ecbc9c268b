"""Finding the same-period causal structure of a model."""

from collections.abc import Sequence

from causalvar.core.arguments import choice, flag, probability
from causalvar.core.errors import ModelError, listed
from causalvar.discovery.tiers import checked_tiers
from causalvar.models.model import SVAR, Model, fit_of

# Each method's own arguments.
_ARGUMENTS = {
    "gets": ("strategy",),
    "shape": ("strategy",),
    "graph": ("alpha", "lagged"),
    "chain": ("alpha",),
}
_DEFAULTS = {"strategy": "conservative", "alpha": 0.05, "lagged": False}


def discover(
    model: Model,
    method: str = "gets",
    *,
    tiers: Sequence[str | Sequence[str]] | None = None,
    strategy: str = "conservative",
    alpha: float = 0.05,
    lagged: bool = False,
) -> SVAR:
    """Find which variables move which others within the period."""
    fit_of(model, "discover")
    method = choice(method, "method", _ARGUMENTS)
    alpha, lagged = probability(alpha, "alpha"), flag(lagged, "lagged")
    _refuse_foreign(method, strategy=strategy, alpha=alpha, lagged=lagged)
    groups = checked_tiers(tiers, model.names)
    if method == "graph":
        from causalvar.discovery.graph_search import discover_graph

        return discover_graph(model, tiers=groups, alpha=alpha, lagged=lagged)
    if method == "chain":
        from causalvar.discovery.chain_search import discover_chain

        return discover_chain(model, tiers=groups, alpha=alpha)
    from causalvar.discovery.order_search import discover_order

    return discover_order(model, method, tiers=groups, strategy=strategy)


def _refuse_foreign(method: str, **given: object) -> None:
    for name, value in given.items():
        if name not in _ARGUMENTS[method] and value != _DEFAULTS[name]:
            owners = [other for other, own in _ARGUMENTS.items() if name in own]
            raise ModelError(f"{name} is for method {listed(owners, 'or')}, not for '{method}'.")
