"""The transformation codes of FRED-MD and FRED-QD (McCracken and Ng 2016)."""

from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.errors import DataError
from causalvar.io.dates.frequency import coverage
from causalvar.io.dates.gaps import refuse_repeats
from causalvar.io.rows import place_of
from causalvar.io.stages import with_stages, written

# Whether a code takes the log, and how often it then differences. Code 7 starts from growth rates.
_CODES = {1: (0, 0), 2: (0, 1), 3: (0, 2), 4: (1, 0), 5: (1, 1), 6: (1, 2), 7: (0, 1)}
_WORDS = (
    "as it is",
    "differenced",
    "differenced twice",
    "logged",
    "logged and differenced",
    "logged and differenced twice",
    "as the change in its growth rate",
)
_MOST_NAMED = 30
CODES_UNUSED = (
    "The file's FRED transformation codes were not applied; fred_codes=True does, in place of "
    "your own logs and differences."
)


def apply_codes(frame: pd.DataFrame, codes: dict[str, str]) -> tuple[pd.DataFrame, str]:
    """Each column by its code, with natural logs and NaN in the rows lost; and the record of it."""
    refuse_repeats(frame.index, "the file")
    if isinstance(frame.index, pd.PeriodIndex) and coverage(frame.index) < 1:
        absent = pd.period_range(frame.index[0], frame.index[-1]).difference(frame.index)[0]
        raise DataError(f"the dates skip {absent}. Add that row, even with no values.")
    columns, stages = {}, [dict[str, Any]() for _ in range(2)]
    for name, column in frame.items():
        text = codes.get(name, "").removesuffix(".0")
        if text not in map(str, _CODES):
            raise DataError(f"column '{name}' has the transformation code '{text}', not 1 to 7.")
        logged, differences = _CODES[int(text)]
        if logged and (column <= 0).any():
            place = place_of(frame, int(np.argmax(column <= 0)))
            raise DataError(
                f"code {text} takes the log of '{name}', which is not positive in {place}."
            )
        series = (
            column / column.shift() - 1 if text == "7" else np.log(column) if logged else column
        )
        done = {"log": bool(logged), "natural": bool(logged), "growth": text == "7"}
        if logged and not differences:
            stages[0][name] = done | {"values": written(series)}
        for stage in stages[:differences]:
            stage[name], done = done | {"levels": written(series)}, {"log": False}
            series = series.diff()
        columns[name] = series
    return pd.DataFrame(columns, frame.index), with_stages(None, *stages)


def codes_note(names: list[str], codes: dict[str, str]) -> str:
    """What was done to the columns; to each by name, if they are few."""
    done = [f"'{name}' {_WORDS[int(float(codes[name])) - 1]}" for name in names]
    each = f": {', '.join(done)}" if len(names) <= _MOST_NAMED else ""
    return f"Each column was transformed by its FRED code, with logs not times 100{each}."
