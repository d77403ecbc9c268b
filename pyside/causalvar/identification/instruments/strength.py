"""How strong a model's instruments are."""

import numpy as np
import pandas as pd

from causalvar.core.types import Array
from causalvar.identification.instruments.instrument import Instrument, present
from causalvar.identification.instruments.regression import (
    WEAK_BELOW,
    basis_of,
    first_stage,
    wald,
)
from causalvar.identification.instruments.scores import InfluenceFunction, independent_rows
from causalvar.models.base.algebra import residualize
from causalvar.models.base.fit import Fit

# The statistics that allow for changing variances, and their bounds. The Wald statistic cannot much
# exceed the number of events, so it catches what inflates an F; its bound is that of a test at 1%.
_BOUNDS = {"robust_f": WEAK_BELOW, "full_f": WEAK_BELOW, "wald": 6.63}
# From this robust F, one instrument's bias is under 10% of the worst case, by a test at 5% (Montiel
# Olea and Pflueger 2013).
STRONG_FROM = 23.1


def strength_of(fit: Fit, instrument: Instrument, targets: list[int]) -> pd.DataFrame:
    """A row for each instrument and its target: ``f robust_f full_f wald nobs``.

    With several, what counts is the part of a target's residual that the instruments do not also
    predict in the other targets' (Sanderson and Windmeijer 2016).
    """
    values, influence = instrument.on(fit.design.row_labels), InfluenceFunction(fit)
    covariances, scores = influence.covariances(values)
    scores, there = independent_rows(fit.design, instrument, scores), present(values)
    both, count = np.hstack([values, influence.resid[:, targets]])[there], len(targets)
    controls = basis_of(influence.regressors[there])
    plain, full = both - both.mean(axis=0), residualize(both, controls)
    room = len(both) > controls.shape[1] + count
    rows = []
    for target in range(count):
        weights = _own_part(plain, target)
        classic, robust = first_stage(plain[:, count:] @ weights, plain[:, :count], 1)
        statistic = wald(covariances[:, targets] @ weights, scores[..., targets] @ weights)
        given = np.nan
        if room:
            impulse = full[:, count:] @ _own_part(full, target)
            given = first_stage(impulse, full[:, :count], controls.shape[1])[1]
        rows.append((classic, robust, given, statistic, len(both)))
    index = pd.Index(instrument.names, name="instrument")
    return pd.DataFrame(rows, index, ["f", *_BOUNDS, "nobs"])


def _own_part(table: Array, target: int) -> Array:
    """The weights of one target's residual less its two-stage fit on the others'."""
    instruments, resid = np.hsplit(table, 2)
    lengths = np.linalg.norm(resid, axis=0)
    predicted = np.linalg.qr(instruments)[0].T @ resid / lengths
    slopes = np.linalg.lstsq(np.delete(predicted, target, axis=1), predicted[:, target])[0]
    return np.insert(-slopes, target, 1.0) / lengths


def weakness(strength: pd.DataFrame) -> str:
    """A sentence on the instruments that are weak by any robust measure; empty if none is."""
    sentences = []
    for name, row in strength.iterrows():
        if low := [
            f"{key} {row[key]:.1f} < {at:g}" for key, at in _BOUNDS.items() if row[key] < at
        ]:
            sentences.append(f"The instrument '{name}' is weak ({', '.join(low)}).")
    return " ".join(sentences)


def middling(strength: pd.DataFrame) -> str:
    """A sentence if no instrument is weak, but one cannot be called strong; otherwise empty."""
    least = strength["robust_f"].min()
    if weakness(strength) or least >= STRONG_FROM:
        return ""
    return f"The instrument is not clearly strong (robust F {least:.1f} < {STRONG_FROM:g})."
