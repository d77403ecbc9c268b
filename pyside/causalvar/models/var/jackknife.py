"""The step that corrects a panel's VAR by the split-panel jackknife."""

import dataclasses

import numpy as np

from causalvar.core.errors import ModelError, counted
from causalvar.core.notes import notes_without
from causalvar.core.recipe import Step, batched, provides, step
from causalvar.models.base.build import build
from causalvar.models.base.covariance import coefficient_stderr
from causalvar.models.base.draws import Draws
from causalvar.models.base.fit import JACKKNIFE, Fit
from causalvar.models.base.jackknife import halves_are_regular, jackknifed
from causalvar.models.base.model import VAR, Model

_NO_LEAST_SQUARES = (
    "the jackknife has moved its coefficients from those of least squares. Use the model without "
    "jackknife=True for this."
)


@step("jackknife", lacks={"least_squares": _NO_LEAST_SQUARES})
def fit_jackknife(fit: Fit) -> Fit:
    """An unrestricted fit whose lags are corrected for the bias of the units' constants."""
    design = fit.design
    if not (design.sample.absorbs_units and design.lags):
        raise ModelError(
            "jackknife corrects what the units' constants do to the lags, and this model has no "
            f"{'such constants' if design.lags else 'lags'}. Leave it out."
        )
    if design.nobs < 2 * len(design.sample.units) or not halves_are_regular(design):
        raise ModelError(
            f"jackknife fits each half of the units' rows alone, and a half is too short for "
            f"{counted(design.lags, 'lag')}, or a variable does not vary in it. Fit fewer lags, or "
            "leave jackknife out."
        )
    (reduced,), (cross,) = jackknifed(design, design.sample.values[None], design.moments()[None])
    coef = np.vstack([reduced, fit.same_period])
    return dataclasses.replace(fit, coef=coef, sigma=cross / design.divisor, estimator=JACKKNIFE)


@batched("jackknife")
def fit_jackknife_draws(draws: Draws) -> Draws | None:
    """The batch form of :func:`fit_jackknife`."""
    try:
        reduced, cross = jackknifed(draws.design, draws.series, draws.moments)
    except np.linalg.LinAlgError:
        return None
    return draws.refitted(reduced, cross / draws.design.divisor, draws.free)


def jackknife_model(parent: Model) -> VAR:
    """The corrected model, without the warning about the bias."""
    last = Step(verb="jackknife", options={})
    fit = last.run(parent._fit)
    lasting = tuple(notes_without(parent._lasting_notes, "short_units"))
    return build(
        VAR,
        fit,
        last,
        f"{parent._title}, corrected by the split-panel jackknife",
        parent=dataclasses.replace(parent, _lasting_notes=lasting),
        stderr=coefficient_stderr(fit),
    )


@provides("jackknife", "remake")
def _remake_jackknife(parent: Model, step: Step, old: Model) -> Model:
    return jackknife_model(parent)
