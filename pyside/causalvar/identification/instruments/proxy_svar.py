"""The structural VAR whose shocks are identified by external instruments."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.cases.verbs import by_case
from causalvar.core.arguments import in_sequence, selection
from causalvar.core.errors import ModelError, counted, listed, warn
from causalvar.core.notes import has_note
from causalvar.core.parts import Part
from causalvar.core.recipe import Step, provides
from causalvar.core.record import record
from causalvar.core.result import Summary, Table
from causalvar.core.type_checks import require
from causalvar.core.types import Data
from causalvar.identification.build import identified_model, reduced_form_of
from causalvar.identification.instruments.bands import instrument_of
from causalvar.identification.instruments.impact import STEP
from causalvar.identification.instruments.instrument import (
    Instrument,
    by_position,
    matched,
    present,
)
from causalvar.identification.instruments.strength import middling, strength_of, weakness
from causalvar.io.dates.labels import span
from causalvar.models.base.design import Design
from causalvar.models.base.model import LINEAR, SVAR, Model, fit_of, unnamed
from causalvar.models.base.shocks import OTHER
from causalvar.models.base.summary import model_summary

_FEW_ROWS = 30


def _is_strength(table: pd.DataFrame) -> bool:
    return np.issubdtype(table[["f", "robust_f", "full_f", "wald"]].to_numpy().dtype, float)


@record
class ProxySVAR(SVAR):
    """An SVAR whose shocks were identified by instruments. It adds ``strength``."""

    strength = Part[pd.DataFrame]("By instrument: ``f robust_f full_f wald nobs``.", _is_strength)

    def _summary(self) -> Summary:
        lead = model_summary(self, equations=False)
        known = {part.caption for part in lead if isinstance(part, Table)}
        tables = (part for part in model_summary(self) if isinstance(part, Table))
        return [*lead, *(table for table in tables if table.caption not in known)]

    def _require_sound(self) -> None:
        super()._require_sound()
        require(len(instrument_of(self).names) == len(self.shock_names), "the instrument")


@by_case()
def proxy_svar(
    model: Model, instrument: Data, target: str | Sequence[str], *, no_event: str = "missing"
) -> ProxySVAR:
    r"""Identify a shock by a series that is correlated with it, and with no other shock.

    .. math:: b = \frac{\operatorname{cov}(u_t, z_t)}{\operatorname{cov}(u_{1t}, z_t)}, \qquad
        B_{\cdot 1} = b \,/ \sqrt{b' \Sigma^{-1} b}

    Here u are the model's residuals, the first being the target's, and z is the instrument. The
    covariances use the rows in which z has a value, and the covariance of u is that of the whole
    sample. No order of the variables is assumed.

    `irf` of the result resamples blocks of residuals and instrument together. Those bands assume a
    strong instrument; ``interval="anderson-rubin"`` does not. A `bvar` keeps its posterior draws.

    Parameters
    ----------
    model : VAR, SVAR, VECM or SEM
        The model, fitted on its whole sample. An SVAR's own shocks are set aside.
    instrument : Series or table
        One column for each shock, matched to the model's rows by date. It may be shorter than the
        sample and have holes. Zero means that there was no event; it is not a missing value.
        Events dated by the day or the hour are added up over each of the model's periods.
        For a panel, give it the column that names the unit, unless it is common to all.
    target : str or list of str
        For each instrument, the variable whose shock it measures. Several shocks are told apart as
        in Mertens and Ravn (2013), so their order matters: a later one moves an earlier target
        only through the variables that are not targets.
    no_event : {"missing", "zero"}
        What a dated instrument is in a period for which it has no value, between its first and
        its last.

    Returns
    -------
    SVAR
        With one shock for each target, named after it and raising it on impact. ``strength`` has a
        row for each instrument. ``f`` is from the regression of the target's residual on it, and
        ``robust_f`` is the same with HC1. ``full_f`` also controls for the model's regressors.
        ``wald`` tests that the covariance is zero (Montiel Olea, Stock and Watson 2021). An
        instrument counts as weak if either robust F is under 10, or ``wald`` under 6.63.

    See Also
    --------
    local_projections, irf, name_shocks

    References
    ----------
    Mertens and Ravn (2013)
    Montiel Olea, Stock and Watson (2021)

    Examples
    --------
    >>> import causalvar as cv
    >>> data = cv.datasets.us_macro()
    >>> model = cv.var(data[["unemployment", "rate"]], lags=2)
    >>> stand_in = cv.transform(data[["money"]], diff="all")
    >>> cv.proxy_svar(model, stand_in, "rate").shock_names
    ['rate']
    """
    design = fit_of(model, "proxy_svar", LINEAR).design
    places = selection(in_sequence(target, "target"), design.names, "target")
    targets = [design.names[place] for place in places]
    found = matched(instrument, design.sample, design.index, no_event)
    if has_note(model.notes, "rows_sorted") and by_position(instrument, design.sample):
        doubt = warn(
            "The data's rows were sorted, and the instrument, which has no dates, is taken to be "
            "in their new order. Give it dates, and in a panel the column of units."
        )
        found = dataclasses.replace(found, notes=(*found.notes, doubt))
    return _identified(model, found, targets)


@provides(STEP, "remake")
def _remade(parent: Model, step: Step, old: Model) -> Model:
    return _identified(parent, **step.options)


def _identified(model: Model, instrument: Instrument, targets: list[str]) -> ProxySVAR:
    fit = reduced_form_of(unnamed(model))._fit
    fit, design = fit.base or fit, fit.design
    places = selection(targets, design.names, "target")
    _require_one_each(instrument, targets, design.k)
    last = Step(verb=STEP, options={"instrument": instrument, "targets": targets})
    identified, strength = last.run(fit), strength_of(fit, instrument, places)
    return identified_model(
        model,
        identified,
        last,
        f"SVAR identified by {listed(instrument.names, quote=False)}",
        kind=ProxySVAR,
        notes=_notes(instrument, design, targets, strength),
        strength=strength,
    )


def _require_one_each(instrument: Instrument, targets: list[str], k: int) -> None:
    count, wanted = len(instrument.names), len(targets)
    if count != wanted:
        way_out = "Name fewer targets" if count < wanted else "Choose among its columns"
        raise ModelError(
            f"too {'few' if count < wanted else 'many'} instruments: each target needs one, and "
            f"there {'is' if count == 1 else 'are'} {counted(count, 'instrument')} "
            f"({listed(instrument.names)}) for {counted(wanted, 'target')} ({listed(targets)}). "
            f"{way_out}."
        )
    if OTHER in targets and wanted < k:
        raise ModelError(
            f"a shock cannot be named '{OTHER}', which stands for those that are not identified. "
            "Rename that variable."
        )


def _notes(
    instrument: Instrument, design: Design, targets: list[str], strength: pd.DataFrame
) -> list[str]:
    there, notes = (
        present(instrument.on(design.row_labels)),
        instrument.code_notes(design.row_labels),
    )
    if not there.all():
        subject = "The instrument has" if len(targets) == 1 else "The instruments all have"
        notes.append(
            f"{subject} values in {there.sum():,} of the {counted(len(there), 'row')}, "
            f"{span(design.index[there].sort_values())}. The impact is taken to be the same "
            "in the others."
        )
    if there.sum() < _FEW_ROWS:
        notes.append(
            warn(
                f"With an instrument of only {there.sum()} rows, neither its strength nor any "
                "band can be trusted."
            )
        )
    if len(targets) > 1:
        notes.append(
            "The instruments identify these shocks as a group. They are told apart by an order "
            f"that was assumed: {', '.join(targets)}. Try the others."
        )
    if np.isnan(strength["full_f"]).any():
        notes.append("There is no full_f: the instrument has too few rows for the regressors.")
    return [*notes, *filter(None, [weakness(strength) or middling(strength)])]
