"""What a plot or a table shows in place of a name."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from causalvar.core.arguments import positions
from causalvar.core.errors import ModelError


def relabelled(labels: Mapping[str, str] | None, *groups: Sequence[str]) -> list[list[str]]:
    """Each group of names, with those in ``labels`` replaced. A key must be in some group."""
    if not isinstance(labels, Mapping | None):
        raise ModelError('labels maps names to what is shown, as in {"gdp": "Real GDP"}.')
    labels = labels or {}
    positions(
        list(labels), list(dict.fromkeys(name for group in groups for name in group)), "labels"
    )
    return [[str(labels.get(name, name)) for name in group] for group in groups]


def relabelled_frames(
    labels: Mapping[str, str], frames: Sequence[pd.DataFrame]
) -> list[pd.DataFrame]:
    """Tables with ``labels`` in place of the names in their headings and cells."""
    texts = (
        cell
        for frame in frames
        for cell in (
            *frame.index,
            *frame.columns,
            *frame.select_dtypes(exclude="number").to_numpy().flat,
        )
    )
    known = list(dict.fromkeys(cell for cell in texts if isinstance(cell, str)))
    shown = dict(zip(known, relabelled(labels, known)[0], strict=True))

    def label(cell: Any) -> Any:
        return shown.get(cell, cell) if isinstance(cell, str) else cell

    return [frame.rename(index=label, columns=label).map(label) for frame in frames]
