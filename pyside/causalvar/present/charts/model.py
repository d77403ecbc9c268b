"""A model's picture."""

from collections.abc import Mapping
from typing import Any

from causalvar.core.arguments import choice
from causalvar.core.errors import ModelError
from causalvar.models.base.model import Model
from causalvar.present.chart import Chart, Diagram
from causalvar.present.charts import fitted, structure


def chart(
    model: Model,
    kind: str | None = None,
    support: Any = None,
    labels: Mapping[str, str] | None = None,
) -> Chart | Diagram:
    """The same-period ``graph`` of a recursive model, or the ``fit`` of any."""
    kinds = ("graph", "fit") if model._is_recursive else ("fit",)
    if choice(kind or kinds[0], "kind", kinds) == "graph":
        return structure.chart(model, support, labels)
    if support is not None:
        raise ModelError("support belongs to the graph of a recursive model, not to a plot of fit.")
    return fitted.chart(model, labels)
