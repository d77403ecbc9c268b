"""What the regressions of a local projection show to be doubtful in it."""

from collections.abc import Sequence

import numpy as np

from causalvar.core.errors import counted, listed, warn
from causalvar.core.types import Array
from causalvar.identification.instruments.regression import WEAK_BELOW
from causalvar.projections.regressions import Projection, Regressions

# With fewer rows for each regressor, or fewer events, robust standard errors are far too small.
_FEW_ROWS, _FEW_EVENTS = 2, 6
# Standard errors that grow by more than this, when scores are added up by date, are in doubt.
_MOST_GROWTH = 1.25
# The autocorrelation from which the bias shows, and the rows a horizon from which it fades.
_PERSISTENT, _LONG_UNITS = 0.9, 10


def doubts(
    regressions: Regressions,
    fits: Sequence[Projection],
    stderr: Array,
    *,
    robust: bool,
    drawn: bool,
) -> list[str]:
    """All notes, of which some also warn. ``robust`` bands allow for a weak instrument."""
    found = [
        _assumption(regressions),
        _weak(regressions, fits, robust),
        _crowded(fits),
        "" if drawn else _persistent(regressions, len(fits) - 1),
        _short_units(regressions, len(fits) - 1),
        _common_shocks(regressions, fits, stderr),
    ]
    return list(filter(None, found))


def _assumption(regressions: Regressions) -> str:
    names, before = regressions.sample.names, regressions.before
    later = [name for at, name in enumerate(names) if at not in (regressions.impulse, *before)]
    if regressions.instrument is not None or not later:
        return ""
    return (
        f"Without an instrument, '{names[regressions.impulse]}' is assumed not to react within "
        f"the period to {listed(later)}. Name those to which it does in before=."
    )


def _weak(regressions: Regressions, fits: Sequence[Projection], robust: bool) -> str:
    weak = [fit.first_stage[1] for fit in fits if fit.first_stage]
    weak = [statistic for statistic in weak if statistic < WEAK_BELOW]
    if not weak or regressions.instrument is None:
        return ""
    text = (
        f"The instrument is weak at {len(weak)} of {counted(len(fits), 'horizon')}: the first "
        f"stage's robust F is under {WEAK_BELOW:g}, and as low as {min(weak):.1f}."
    )
    if robust:
        return text
    way_out = " The sets of interval='anderson-rubin' hold however weak it is."
    way_out *= len(regressions.instrument.names) == 1
    return warn(f"{text} These bands assume a strong one, and may mislead.{way_out}")


def _crowded(fits: Sequence[Projection]) -> str:
    for horizon, fit in enumerate(fits):
        if len(fit.rows) < _FEW_ROWS * fit.regressors:
            return warn(
                f"At horizon {horizon} there are only {len(fit.rows)} rows for {fit.regressors} "
                "regressors, so the standard errors are likely too small."
            )
        if fit.events < _FEW_EVENTS:
            return warn(
                f"At horizon {horizon} the estimate rests on about "
                f"{counted(round(fit.events), 'row')} in which the impulse moves, so the standard "
                "errors are likely too small."
            )
    return ""


def _persistent(regressions: Regressions, horizon: int) -> str:
    sample = regressions.sample
    if regressions.instrument is not None or sample.units or not horizon:
        return ""
    values = sample.values - sample.values.mean(axis=0)
    autocorrelation = np.vecdot(values[1:].T, values[:-1].T) / np.vecdot(values.T, values.T)
    if autocorrelation.max() < _PERSISTENT:
        return ""
    way_out = "" if regressions.cov == "augmented" else "cov='augmented' with "
    return (
        f"'{sample.names[autocorrelation.argmax()]}' is persistent, so the estimates lean towards "
        f"zero and the bands cover too little at long horizons; {way_out}draws=1000 allows for it."
    )


def _short_units(regressions: Regressions, horizon: int) -> str:
    units = len(regressions.sample.units)
    if not units or (length := len(regressions.starts) / units) > _LONG_UNITS * (horizon + 1):
        return ""
    return (
        f"The units have about {length:.0f} rows each. Their constants bias the estimates by a "
        "share of the order of the horizon over that, however many units there are."
    )


def _common_shocks(regressions: Regressions, fits: Sequence[Projection], stderr: Array) -> str:
    if not regressions.sample.units or not stderr.any():
        return ""
    by_date = [
        np.linalg.norm(regressions.summed(fit.rows, fit.scores, horizon, by_date=True), axis=0)
        for horizon, fit in enumerate(fits)
    ]
    growth = np.median(np.array(by_date)[stderr > 0] / stderr[stderr > 0])
    if growth <= _MOST_GROWTH:
        return ""
    return warn(
        "These standard errors take the units to be independent, but they share shocks: allowing "
        f"for that makes the errors {growth:.1f} times as large. cov='driscoll-kraay' does."
    )
