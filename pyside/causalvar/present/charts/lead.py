"""The leading shock of a study: the answer, and the same answer under each change."""

import dataclasses
from typing import Any

import numpy as np

from causalvar.present.chart import Chart, Panel
from causalvar.present.charts import responses
from causalvar.study import robustness
from causalvar.study.changes import OTHER_BANDS
from causalvar.study.effects import effects_of, ends_of
from causalvar.study.study import Study

_FIRST_PANELS = 4


def answer_chart(study: Study) -> Chart:
    """The shock's own variable and its clearest effects, in one row."""
    lead = study._lead
    (_, anchor, shock), stated = study._headline
    clearest = [effect.response for effect in (*stated, *effects_of(lead, shock, anchor))]
    shown = list(dict.fromkeys([anchor, *clearest, *range(len(lead.names))]))[:_FIRST_PANELS]
    beside = {"local projection": study.projections} if study.projections else None
    options = {"beside": beside, "name": "VAR", "beside_bands": False}
    chart = one_shock(study, lead, shock, shown, **options)
    legend = (
        [f"Shaded: {' and '.join(f'{100 * level:g}%' for level in lead.bands)}."]
        if lead.bands
        else []
    )
    least, most = ends_of(lead)
    if not np.allclose(least[:, :, shock], most[:, :, shock], rtol=1e-6, atol=0):
        legend.append("Darker: all orders.")
    return dataclasses.replace(chart, columns=len(shown), caption=" ".join(legend))


def robustness_chart(study: Study) -> Chart:
    """The answer's band, with the estimate under each change, for a shock of the same impact."""
    lead = study._lead
    impact = study._headline.impact
    others = {
        variant.label: robustness.rescaled(variant.responses, lead, impact)
        for variant in study._variants or ()
        if variant.kind not in OTHER_BANDS
    }
    plain = dataclasses.replace(
        lead, bands=dict(list(lead.bands.items())[:1]), least=None, most=None
    )
    return one_shock(study, plain, impact.shock, beside=others, name="the whole sample")


def one_shock(
    study: Study, result: Any, shock: int, shown: list[int] | None = None, **options: Any
) -> Chart:
    """Responses to one shock, each panel under its variable's name and with its unit."""
    names = result.names if shown is None else [result.names[i] for i in shown]
    chart = responses.chart(result, result.shock_names[shock], names, **options)
    label = responses.horizon_label(result)
    panels: list[Panel] = [
        dataclasses.replace(panel, title=name + _unit(study, name), x_label=label)
        for panel, name in zip(chart.panels, names, strict=True)
    ]
    return dataclasses.replace(
        chart, panels=panels, title=f"Responses to the {result.shock_names[shock]} shock"
    )


def _unit(study: Study, name: str) -> str:
    wording = study._wording
    logged, differenced, summed = (
        name in (wording[key] or ()) for key in ("log", "diff", "cumulative")
    )
    if differenced and not summed:
        return ", growth in %" if logged else ", change"
    return (", summed" if summed and not differenced else "") + (", %" if logged else "")
