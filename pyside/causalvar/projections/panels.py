"""What local projections make of shocks that a panel's units share."""

import dataclasses

import numpy as np

from causalvar.core.errors import DataError, listed, warn
from causalvar.core.notes import Note
from causalvar.core.result import pvalue_text
from causalvar.data.sample import Sample
from causalvar.models.base.dependence import LEVEL, dependence_test, shared_variables
from causalvar.projections.regressions import Regressions


def refuse_shared_variables(sample: Sample) -> None:
    """Time effects leave nothing of a variable that is the same in all units."""
    if sample.time_effects and (shared := shared_variables(sample)):
        raise DataError(
            f"{listed(shared)} is the same in all units at each date, so the time effects absorb "
            "it. Leave out it or time_effects, or multiply it by each unit's exposure to it."
        )


def allowing_for_shared_shocks(regressions: Regressions) -> tuple[Regressions, list[str]]:
    """Add the scores up by date, in place of the default, if the test finds shared shocks."""
    sample = regressions.sample
    if not sample.units:
        return regressions, []
    rows, news = dataclasses.replace(regressions, before=[], instrument=None).innovations()
    if not news.size:
        return regressions, []
    unit_of, date_of = sample.unit_of[rows], sample.date_of[rows]
    test = dependence_test(news, unit_of, date_of, time_effects=sample.time_effects)
    if test.pvalue >= LEVEL:
        return regressions, []
    text = (
        f"The units share shocks ({pvalue_text(test.pvalue)}), so the standard errors add up by "
        f"date, as with cov='dates', and rest on {len(np.unique(date_of)):,} dates."
    )
    if not (sample.time_effects or shared_variables(sample)):
        text += (
            " time_effects=True takes out what moves all units alike, and may change the answer."
        )
    return dataclasses.replace(regressions, cov="dates"), [warn(Note(text, "shared_shocks"))]
