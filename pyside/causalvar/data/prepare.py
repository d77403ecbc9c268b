"""From what the user passes to a checked Sample."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import choice, whole
from causalvar.core.errors import DataError
from causalvar.core.types import Data
from causalvar.data.sample import TRENDS, Sample


def as_frame(data: Data, argument: str = "data") -> pd.DataFrame:
    """Any accepted kind of table as a DataFrame of floats with text names."""
    frame = pd.DataFrame(data).astype(float)
    if isinstance(data, np.ndarray):
        letter = "y" if argument == "data" else "x"
        return frame.set_axis([f"{letter}{j + 1}" for j in range(frame.shape[1])], axis=1)
    return frame.rename(columns=str)


def prepare(
    data: Data, *, trend: str = "const", season: Any = None, exog: Data = None, weights: Any = None
) -> tuple[Sample, list[str]]:
    """The sample that a model can use, and notes on what was done to get it."""
    frame = as_frame(data)
    extra = frame.iloc[:, :0] if exog is None else as_frame(exog, "exog")
    if frame.isna().any(axis=None):
        raise DataError("the data have missing values.")
    sample = Sample(
        names=tuple(frame.columns),
        values=np.array(frame, order="C"),
        index=frame.index,
        exog_names=tuple(extra.columns),
        exog=np.array(extra, dtype=float, order="C"),
        trend=choice(trend, "trend", TRENDS),
        season=None if season is None else whole(season, "season", 2),
        weights=None if weights is None else np.array(weights, dtype=float),
    )
    return sample, []
