"""Each regime of a threshold VAR as an ordinary model."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from causalvar.cases.result import Cases, cases_of
from causalvar.core.errors import collected_warnings
from causalvar.core.notes import Note
from causalvar.core.recipe import Step
from causalvar.core.types import Array
from causalvar.data.sample import Sample
from causalvar.identification.svar import svar
from causalvar.models.base.build import build
from causalvar.models.base.design import Design
from causalvar.models.base.model import VAR, Model
from causalvar.models.var.var import fit_unrestricted
from causalvar.threshold.switching import REGIMES, Switching

_IF_IT_LASTS = Note(
    "This is one regime of a threshold VAR, as if it lasted for ever and the threshold were known. "
    "cv.irf of the whole model lets the regime switch.",
    "one_regime",
)


def regime_models(switching: Switching, low: Array, order: Sequence[str] | None) -> Cases:
    """A VAR of the ``low`` rows and one of the others; with an order, an SVAR of each."""
    models: dict[str, Model] = {}
    # A regime that ends by itself may well be explosive, so that is a note and no warning.
    with collected_warnings():
        for label, own in zip(REGIMES, (low, ~low), strict=True):
            sample = _episodes(switching.sample, switching.design.positions[own], switching.lags)
            fit = fit_unrestricted(Design(sample=sample, lags=switching.lags))
            first = Step(verb="var", options={"lags": switching.lags})
            model = build(
                VAR, fit, first, f"VAR of the {label} regime", lasting_notes=[_IF_IT_LASTS]
            )
            models[label] = model if order is None else svar(model, order=order)
    return cases_of(models, "regime", "independent")


def _episodes(sample: Sample, fitted: Array, lags: int) -> Sample:
    """A run for each stretch of the ``fitted`` rows, after its lags. So a row may stand twice."""
    begins = np.r_[True, np.diff(fitted) != 1]
    lengths = 1 + lags * begins
    ends = lengths.cumsum()
    rows = np.repeat(fitted - ends + 1, lengths) + np.arange(ends[-1])
    starts = tuple((ends - lengths)[begins][1:].tolist())
    return dataclasses.replace(
        sample,
        values=sample.values[rows],
        index=sample.index[rows],
        exog=sample.exog[rows],
        run_starts=starts,
        clock=sample.periods[rows],
        edge=None,
    )
