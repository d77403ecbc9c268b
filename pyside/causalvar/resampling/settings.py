"""The checked options of one bootstrap."""

from typing import Any, Literal

import numpy as np

from causalvar.core import limits
from causalvar.core.arguments import choice, flag, whole
from causalvar.core.errors import ModelError
from causalvar.core.seeds import resolve_seed
from causalvar.core.types import Array, Workers
from causalvar.models.base.sampler import Settings
from causalvar.resampling.schemes import SCHEMES


def settings_for(
    nobs: int,
    draws: Any,
    *,
    bootstrap: Any = None,
    block_length: Any = None,
    bias_correct: Any = True,
    reselect: Any = True,
    indices: Any = None,
    seed: Any = None,
    workers: Workers = None,
    progress: bool | None = None,
) -> Settings:
    """Check a verb's arguments for a model of ``nobs`` rows."""
    scheme = None if bootstrap is None else choice(bootstrap, "bootstrap", SCHEMES)
    if indices is not None and scheme not in (None, "residual"):
        raise ModelError(
            f"indices gives the rows itself, so it cannot go with bootstrap='{scheme}'."
        )
    rows = None if indices is None else _checked_rows(indices, nobs)
    if block_length is not None:
        block_length = whole(block_length, "block_length", 1, max(1, nobs // 2))
    return Settings(
        draws=whole(draws if rows is None else len(rows), "draws", 0, limits.DRAWS),
        scheme=scheme,
        block_length=block_length,
        bias_correct=flag(bias_correct, "bias_correct") and rows is None,
        reselect=_checked_reselect(reselect),
        indices=rows,
        seed=resolve_seed(seed),
        workers=workers,
        progress=progress,
    )


def _checked_reselect(reselect: Any) -> bool | Literal["quick"]:
    if not isinstance(reselect, str):
        return flag(reselect, "reselect")
    if reselect != "quick":
        raise ModelError(f"reselect must be True, False or 'quick', not '{reselect}'.")
    return "quick"


def _checked_rows(indices: Any, nobs: int) -> Array:
    try:
        rows = np.atleast_2d(np.asarray(indices, dtype=float))
    except (TypeError, ValueError):
        raise ModelError("indices must be a table of row numbers, [draw, t].") from None
    if rows.ndim != 2 or rows.shape[1] != nobs:
        raise ModelError(
            f"indices must be [draw, t] with {nobs} columns, not of shape {rows.shape}."
        )
    if not ((rows >= 0) & (rows < nobs) & (rows == np.floor(rows))).all():
        raise ModelError(
            f"indices must be whole numbers that each name one of the {nobs} residual rows."
        )
    return np.ascontiguousarray(rows, dtype=np.int64)
