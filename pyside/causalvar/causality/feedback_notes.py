"""The doubts that go with Geweke's measures."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from causalvar.causality.feedback import DIRECTIONS
from causalvar.causality.state_space import Feedback
from causalvar.causality.wald import by_least_squares, kept_regressors
from causalvar.models.base.fit import Fit

BANDS_ARE_NO_TEST = (
    "Feedback is never negative, so a spectrum's band lies above 0 even where there is none. "
    "Judge that by the p-values."
)

# The two estimators differ much past this share of the larger, and past both floors.
_MUCH, _LEAST_GAP, _LEAST_CHI_SQUARE = 0.1, 0.01, 3.0
# With more regressors per row, T times the estimate exceeds its chi-square by over a tenth.
_CROWDED = 0.1


def model_notes(fit: Fit, reduced: Fit) -> list[str]:
    """Notes on a model, and on the VAR in levels whose regressions give the measures."""
    own = fit.base or fit
    notes, regressors = [], int(kept_regressors(reduced).sum(axis=0).max())
    if not (by_least_squares(own) if reduced is own else own.unrestricted):
        notes.append(
            "The estimates and tests refit the reduced form by OLS, on the regressors that are "
            "left in it; the integrated measures and the spectrum are the model's own."
        )
    if fit.breaks:
        notes.append("The integrated measures and the spectrum use the first regime's variances.")
    if regressors > _CROWDED * fit.design.nobs:
        notes.append(
            f"With {regressors} regressors on {fit.design.nobs} rows, the paper's chi-square tests "
            "reject too often. The F tests of cv.granger and of the spectrum allow for that."
        )
    return notes


def measure_notes(measures: pd.DataFrame, directions: Sequence[Feedback], nobs: int) -> list[str]:
    """On estimators that differ, and on a spectrum that falls short of its measure."""
    notes = []
    for way, feedback in zip(DIRECTIONS, directions, strict=True):
        estimate, implied = measures.at[way, "estimate"], measures.at[way, "integrated"]
        floor = max(_MUCH * max(estimate, implied), _LEAST_GAP, _LEAST_CHI_SQUARE / nobs)
        if abs(estimate - implied) > floor:
            notes.append(
                f"The two estimators of {way} feedback differ: {estimate:.3g} from two "
                f"regressions, and {implied:.3g} from the joint model. Without the cause, the "
                "smaller model is not a VAR of the same order, as the first assumes. Trust the "
                "second, or add lags."
            )
        if not feedback.invertible[0]:
            mean = feedback.averages(np.array([[0.0, np.pi]]))[0, 0]
            notes.append(
                f"The invertibility condition of Geweke's Theorem 2 fails for {way} feedback, so "
                f"its spectrum averages {mean:.3g}, short of the measure, {implied:.3g}."
            )
    return notes


def total_notes(total: Feedback) -> list[str]:
    """A note if the spectrum of conditional total dependence averages less than its measure."""
    if total.invertible[0]:
        return []
    mean = total.averages(np.array([[0.0, np.pi]]))[0, 0]
    return [
        f"Given the other variables, total dependence averages {mean:.3g} over frequencies, short "
        f"of its measure, {total.measure[0]:.3g}."
    ]
