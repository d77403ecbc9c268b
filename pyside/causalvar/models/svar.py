"""Identifying a model's shocks by one scheme."""

from collections.abc import Mapping, Sequence
from typing import Any

from causalvar.core.recipe import Step
from causalvar.models import recursive
from causalvar.models.model import SVAR, Model, fit_of


def svar(
    model: Model,
    *,
    order: Sequence[str] | None = None,
    parents: Mapping[str, Sequence[str]] | None = None,
    a: Any = None,
    b: Any = None,
    long_run: Any = None,
    independent: bool = False,
    volatility: Any = None,
) -> SVAR:
    """Identify a model's shocks."""
    fit = fit_of(model, "svar")
    if parents is not None:
        arrows = recursive.arrows_of_parents(parents, model.names)
    else:
        arrows = recursive.arrows_of_order(model.names if order is None else order, model.names)
    identified = recursive.identify_recursive(fit, arrows=arrows)
    last = Step(verb="recursive", options={"arrows": arrows})
    return recursive.recursive_model(model, identified, last, "Recursive SVAR")
