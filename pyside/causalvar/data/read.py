"""Reading a file."""

from typing import Any

import pandas as pd

from causalvar.data.frames import as_frame
from causalvar.data.names import match_columns


def read(path: Any, *, columns: Any = None, sheet: Any = None, date: Any = None) -> pd.DataFrame:
    """Read a table of time series."""
    frame = as_frame(pd.read_csv(path, float_precision="round_trip"))
    return frame if columns is None else frame[match_columns(columns, frame.columns, "columns")]
