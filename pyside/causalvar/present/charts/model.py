"""A model's picture."""

from causalvar.core.arguments import choice
from causalvar.models.model import Model
from causalvar.present.chart import Chart, Diagram
from causalvar.present.charts import fitted


def chart(model: Model, kind: str | None = None) -> Chart | Diagram:
    """The same-period ``graph`` of a recursive model, or the ``fit`` of any."""
    kinds = ("graph", "fit") if "parents" in model._parts else ("fit",)
    if choice(kind or kinds[0], "kind", kinds) == "fit":
        return fitted.chart(model)
    from causalvar.present.charts import structure

    return structure.chart(model)
