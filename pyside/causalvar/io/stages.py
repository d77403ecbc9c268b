"""A table's record of its logs and differences, by which they are undone.

The record is ``attrs["transform"]``: JSON text, which pandas passes on at no cost and R can hold.
It lists stages, each of which says what was done to some columns. A table may have been cut or
changed since, so rows are found in it by their values.
"""

import json
from collections.abc import Collection
from functools import lru_cache
from typing import Any

import numpy as np

from causalvar.core.types import Array

# A shorter record costs a model too little to be worth cutting.
_LONG = 100_000


def stages_of(record: Any) -> list[dict[str, Any]]:
    """A record's stages, oldest first, which must not be changed; none if it is no record."""
    return _parsed(record) if isinstance(record, str) else []


@lru_cache(maxsize=4)
def _parsed(record: str) -> list[dict[str, Any]]:
    try:
        stages = json.loads(record, object_hook=_with_arrays)
    except (TypeError, ValueError, RecursionError):
        return []
    return [each for each in stages if isinstance(each, dict)] if isinstance(stages, list) else []


def _with_arrays(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: np.array(x, float) if isinstance(x, list) else x for key, x in entry.items()}


def with_stages(record: Any, *stages: dict[str, Any]) -> str:
    """A record, with these stages after its own."""
    return json.dumps([*stages_of(record), *filter(None, stages)], default=written)


def record_of(record: Any, names: Collection[str]) -> str | None:
    """What a model of these columns needs of a table's record."""
    if not isinstance(record, str) or len(record) < _LONG:
        return record if isinstance(record, str) else None
    own = ({name: each[name] for name in each if name in names} for each in stages_of(record))
    return with_stages(None, *own)


def written(values: Array) -> list[float | None]:
    """Numbers as a record holds them."""
    return np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]
