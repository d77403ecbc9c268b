"""What the regressions of a local projection show to be doubtful in it."""

from collections.abc import Sequence

import numpy as np

from causalvar.core.errors import counted, listed, warn
from causalvar.core.notes import Note
from causalvar.core.types import Array
from causalvar.identification.instruments.instrument import centred
from causalvar.identification.instruments.regression import WEAK_BELOW
from causalvar.identification.instruments.strength import STRONG_FROM
from causalvar.projections.regressions import AUGMENTED, BY_DATE, Projection, Regressions

# With fewer rows for each regressor, or fewer events, robust standard errors are far too small.
_FEW_ROWS, _FEW_EVENTS = 2, 6
# Standard errors that grow by more than this, when scores are added up by date, are in doubt.
_MOST_GROWTH = 1.25
# The autocorrelation from which the bias shows, and the rows a horizon from which it fades.
_PERSISTENT, _LONG_UNITS = 0.9, 10
# A bias of so many standard errors makes a 90% band cover 83%.
_MOST_BIAS = 0.65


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
        _no_multiplier(regressions),
        _weak(regressions, fits, robust),
        _crowded(fits),
        "" if drawn else _persistent(regressions, len(fits) - 1),
        _short_units(regressions, fits, stderr),
        "" if drawn else _common_shocks(regressions, fits, stderr),
    ]
    return list(filter(None, found))


def _assumption(regressions: Regressions) -> str:
    names, held = regressions.sample.names, (regressions.impulse, *regressions.before)
    later = [names[at] for at in regressions.outcomes if at not in held]
    if regressions.instrument is not None or not later:
        return ""
    return (
        f"Without an instrument, '{names[regressions.impulse]}' is assumed not to react within "
        f"the period to {listed(later)}. Name those to which it does in before=."
    )


def _no_multiplier(regressions: Regressions) -> str:
    if regressions.instrument is None or regressions.multiplier or not regressions.cumulated:
        return ""
    return Note(
        "These sums are no multiplier: they are per unit of "
        f"'{regressions.sample.names[regressions.impulse]}' on impact alone. multiplier=True "
        "gives them per unit of its sum over the same horizons.",
        "no_multiplier",
    )


def _weak(regressions: Regressions, fits: Sequence[Projection], robust: bool) -> str:
    strengths = [fit.first_stage[1] for fit in fits if fit.first_stage]
    if not (weak := [statistic for statistic in strengths if statistic < WEAK_BELOW]):
        return "" if robust else _not_clearly_strong(regressions, strengths)
    text = (
        f"The instrument is weak at {len(weak)} of {counted(len(fits), 'horizon')}: the first "
        f"stage's robust F is under {WEAK_BELOW:g}, and as low as {min(weak):.1f}."
    )
    if robust:
        return Note(text, "weak_instrument")
    text += " These bands assume a strong one, and may mislead."
    if regressions.has_robust_sets:
        text += " The sets of interval='anderson-rubin' hold however weak it is."
    return warn(Note(text, "weak_instrument"))


def _not_clearly_strong(regressions: Regressions, strengths: list[float]) -> str:
    if not (count := sum(statistic < STRONG_FROM for statistic in strengths)):
        return ""
    text = (
        f"The instrument is not clearly strong at {counted(count, 'horizon')}: the first stage's "
        f"robust F is under {STRONG_FROM:g} (Montiel Olea and Pflueger 2013)."
    )
    if regressions.has_robust_sets:
        text += " Compare the sets of interval='anderson-rubin'."
    return text


def _crowded(fits: Sequence[Projection]) -> str:
    for horizon, fit in enumerate(fits):
        if (rows := fit.counts.min()) < _FEW_ROWS * fit.regressors:
            return warn(
                f"At horizon {horizon} there are only {rows} rows for {fit.regressors} "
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
    if not regressions.can_be_drawn or sample.units or not horizon:
        return ""
    values = centred(sample.values)
    autocorrelation = np.vecdot(values[1:].T, values[:-1].T) / np.vecdot(values.T, values.T)
    if autocorrelation.max() < _PERSISTENT:
        return ""
    way_out = "" if regressions.cov == "augmented" else "cov='augmented' with "
    return (
        f"'{sample.names[autocorrelation.argmax()]}' is persistent, so the estimates lean towards "
        f"zero and the bands cover too little at long horizons; {way_out}draws=1000 allows for it."
    )


def _short_units(regressions: Regressions, fits: Sequence[Projection], stderr: Array) -> str:
    """A unit's mean holds the shock's own effects at earlier horizons, which sets the bias."""
    sample = regressions.sample
    if not (sample.units and regressions.has_constants) or regressions.jackknife:
        return ""
    lengths = np.array([len(fit.rows) / len(np.unique(sample.unit_of[fit.rows])) for fit in fits])
    points, steps = np.array([fit.point for fit in fits]), np.arange(len(fits))[:, None]
    earlier = points.cumsum(axis=0) - points
    if regressions.multiplier:
        # Both sums are biased. That of the impulse is taken to grow evenly.
        earlier = ((steps + 1) * points).cumsum(axis=0) / (steps + 1) - points * (steps + 2) / 2
    bias = np.abs(earlier / lengths[:, None] / np.where(stderr > 0, stderr, np.inf)).max()
    text = (
        f"The units have about {lengths[0]:.0f} rows each. Their constants bias the estimates by "
    )
    if bias > _MOST_BIAS:
        text += f"up to about {bias:.1f} standard errors, so the bands cover too little."
        return warn(Note(f"{text} jackknife=True corrects most of that.", "constants_bias"))
    if lengths[0] > _LONG_UNITS * len(fits):
        return ""
    return f"{text}a share of the order of the horizon over that, however many units there are."


def _common_shocks(regressions: Regressions, fits: Sequence[Projection], stderr: Array) -> str:
    if not regressions.sample.units or regressions.cov in BY_DATE or not stderr.any():
        return ""
    by_date = [
        np.linalg.norm(regressions.summed(fit.rows, fit.scores, horizon, by_date=True), axis=0)
        for horizon, fit in enumerate(fits)
    ]
    growth = np.median(np.array(by_date)[stderr > 0] / stderr[stderr > 0])
    if growth <= _MOST_GROWTH:
        return ""
    way_out = "dates" if regressions.cov in AUGMENTED else "driscoll-kraay"
    return warn(
        "These standard errors take the units to be independent, but they share shocks: allowing "
        f"for that makes the errors {growth:.1f} times as large. cov='{way_out}' does."
    )
