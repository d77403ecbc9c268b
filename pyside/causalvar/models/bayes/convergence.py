"""Whether chains have mixed: split R-hat and effective sizes (Gelman and others 2013)."""

import numpy as np
import pandas as pd
from scipy import fft

from causalvar.core.errors import warn
from causalvar.core.notes import Note
from causalvar.core.types import Array

_LARGEST_RHAT, _FEWEST_EFFECTIVE = 1.05, 100
_AT_ONCE = 256


def convergence_table(draws: Array, labels: list[str]) -> pd.DataFrame:
    """``rhat effective`` of each parameter in ``draws`` ``[chain, draw, parameter]``."""
    length = draws.shape[1] // 2
    halves = draws[:, : 2 * length].reshape(-1, length, len(labels))
    parts = [_measures(halves[..., at : at + _AT_ONCE]) for at in range(0, len(labels), _AT_ONCE)]
    index = pd.Index(labels, name="parameter")
    return pd.DataFrame(np.concatenate(parts), index, ["rhat", "effective"])


def _measures(halves: Array) -> Array:
    count, length, _ = halves.shape
    means = halves.mean(axis=1)
    size = fft.next_fast_len(2 * length, real=True)
    power = np.abs(fft.rfft(halves - means[:, None], size, axis=1)) ** 2
    covariances = fft.irfft(power.mean(axis=0), size, axis=0)[: length // 2 * 2] / (length - 1)
    within = covariances[0]
    pooled = within * (length - 1) / length + means.var(axis=0, ddof=1)
    with np.errstate(invalid="ignore"):
        correlations = np.nan_to_num(1 - (within - covariances) / pooled)
        rhat = np.nan_to_num(np.sqrt(pooled / within), nan=1.0)
    # Geyer's rule: the sums of neighbouring pairs are positive, and fall.
    pairs = np.minimum.accumulate(np.maximum(correlations[::2] + correlations[1::2], 0), axis=0)
    return np.column_stack([rhat, count * length / np.maximum(2 * pairs.sum(axis=0) - 1, 1)])


def convergence_note(table: pd.DataFrame, draws: int) -> str:
    """What the table says; a warning, if the chains are too short."""
    rhat, effective = table["rhat"].max(), table["effective"].min()
    facts = f"R-hat is at most {rhat:.3f}, and the least effective size is {effective:,.0f}"
    if rhat <= _LARGEST_RHAT and effective >= _FEWEST_EFFECTIVE:
        return f"{facts}."
    longer = draws * int(max(4, np.ceil(2 * _FEWEST_EFFECTIVE / effective)))
    return warn(
        Note(
            f"The chains have not mixed well: {facts}, for '{table['effective'].idxmin()}'. "
            f"Estimates and bands may change with the seed. Try draws={longer} in cv.bvar.",
            "poor_mixing",
        )
    )
