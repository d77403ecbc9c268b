"""A study's picture: its graph, or its responses if it has none."""

from collections.abc import Mapping

from causalvar.present.chart import Chart, Diagram
from causalvar.present.charts import responses, structure
from causalvar.study.study import Study


def chart(study: Study, labels: Mapping[str, str] | None = None) -> Chart | Diagram:
    """Each arrow with the share of draws that find it."""
    if study.structure._is_recursive:
        return structure.chart(study.structure, study.support, labels)
    return responses.chart(study.responses, labels=labels)
