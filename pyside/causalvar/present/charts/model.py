"""A model's picture."""

from collections.abc import Mapping
from typing import Any

from causalvar.core.arguments import choice
from causalvar.core.errors import ModelError
from causalvar.models.base.model import Model
from causalvar.present.chart import Chart, Diagram
from causalvar.present.charts import fitted, latent, structure

_PICTURES = {"volatility": latent.volatility, "filled": latent.filled, "fit": fitted.chart}


def chart(
    model: Model,
    kind: str | None = None,
    support: Any = None,
    labels: Mapping[str, str] | None = None,
) -> Chart | Diagram:
    """The ``graph`` of a recursive model, its ``volatility`` or ``filled`` data, or the ``fit``."""
    offered = {
        "graph": model._is_recursive,
        "volatility": "scales" in model._parts,
        "filled": "filled" in model._parts,
        "fit": True,
    }
    kinds = [name for name in offered if offered[name]]
    if (kind := choice(kind or kinds[0], "kind", kinds)) == "graph":
        return structure.chart(model, support, labels)
    if support is not None:
        raise ModelError("support belongs to the graph of a recursive model, not to a plot of fit.")
    return _PICTURES[kind](model, labels)
