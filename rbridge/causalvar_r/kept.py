"""What an R result carries, so that it can be shown where there is no Python."""

import contextlib
import inspect
from typing import Any

from causalvar.cases.result import Cases
from causalvar.core.errors import collected_warnings
from causalvar.core.result import Result, Table
from causalvar.models.base.model import Model
from causalvar.present.cells import table_cells
from causalvar.present.chart import chart_of
from causalvar.present.text import MOST_ROWS
from causalvar_r.methods import facts
from causalvar_r.spelling import respelled_calls

# A larger table, and its chart, are made only when they are asked for.
_MOST_CELLS = 2_000_000


def kept_parts(result: Result) -> dict[str, Any]:
    """The summary, the table and its options, the chart, and a model's measures of fit."""
    one = result._at(0) if isinstance(result, Cases) else result
    parts: dict[str, Any] = {
        "summary": list(map(_block, result._summary())),
        "has_chart": bool(result._chart),
        "options": list(inspect.signature(one.to_frame).parameters),
    }
    if isinstance(result, Model) and result._fit.design.sample.values.size > _MOST_CELLS / 10:
        return parts
    if isinstance(result, Cases) and isinstance(one, Model) and result._are_many:
        return parts
    # A part that fails must not cost the result. Its error shows when that part is asked for.
    with collected_warnings(), contextlib.suppress(Exception):
        if isinstance(result, Model):
            parts["facts"] = facts(result)
        if (table := result.to_frame()).size <= _MOST_CELLS:
            parts["table"] = table
            parts["chart"] = chart_of(result)
    return parts


def _block(part: str | Table) -> Any:
    if not isinstance(part, Table):
        return respelled_calls(part)
    header, rows, numeric = table_cells(part.frame.iloc[:MOST_ROWS])
    cut = (
        f" (the first {len(rows)} of {len(part.frame):,} rows)"
        if len(part.frame) > len(rows)
        else ""
    )
    return {"caption": part.caption + cut, "header": header, "rows": rows, "numeric": numeric}
