"""Running a sampler, and keeping some statistics of its draws."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from causalvar.core import limits
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.record import record
from causalvar.core.types import Array
from causalvar.core.workers import map_draws
from causalvar.models.base.sampler import Sampler, Settings, Source

# A task's arrays should stay near the processor's cache.
_TASK_CELLS = 400_000


class Statistic(Protocol):
    """A record that maps draws to an array ``[n, ...]``, with NaN where it does not exist."""

    def __call__(self, draws: Any) -> Array:
        """The statistic of each of some Parameters; of Draws, if only a bootstrap will do."""


class Drawn(NamedTuple):
    """A statistic's draws ``[draw, ...]``, its value at their centre, notes, and any weights.

    ``numbers`` says which of the sampler's draws these are, since those that fail are left out.
    """

    values: Array
    centre: Array
    notes: list[str]
    weights: Array | None
    numbers: Array


@record
class StatisticsJob:
    """Any run of a sampler's draws, as statistics."""

    sampler: Sampler
    statistics: tuple[Statistic, ...]

    def __call__(self, first: int, count: int) -> tuple[list[Array], Array | None, Array, int]:
        """Of the draws in which all exist: statistics, weights, numbers, how many explode."""
        draws = self.sampler(first, count)
        kept = ~draws.failed
        with np.errstate(all="ignore"):
            tables = [statistic(draws) for statistic in self.statistics]
            for values in tables:
                kept &= np.isfinite(values.reshape(len(draws), -1).sum(axis=1))
        return (
            tables if kept.all() else [values[kept] for values in tables],
            None if draws.weight is None else draws.weight[kept],
            first + np.flatnonzero(kept),
            0 if draws.explosive is None else int((draws.explosive & kept).sum()),
        )


def run(
    source: Source, statistics: Sequence[Statistic], settings: Settings, label: str = "draws"
) -> list[Drawn]:
    """The draws of each statistic, all from one pass over the sampler."""
    centres = [statistic(source.centre)[0] for statistic in statistics]
    size, draws = sum(centre.size for centre in centres), settings.draws
    require_room(draws, size)
    cells = source.cells + size
    most = max(1, _TASK_CELLS // cells // 8 * 8 or min(8, 8 * _TASK_CELLS // cells))
    tasks = map_draws(
        StatisticsJob(sampler=source.sampler, statistics=tuple(statistics)),
        draws,
        workers=settings.workers,
        progress=settings.progress,
        # Tasks start small unless the draws are quick, so that Ctrl-C never waits long.
        sizes=(most if source.quick else 2, most),
        label=label,
        quicker=source.quicker,
    )
    tables = [np.empty((draws, *centre.shape)) for centre in centres]
    numbers = np.empty(draws, int)
    weights, kept, explosive = [], 0, 0
    for _, (parts, weight, own, count) in tasks:
        numbers[kept : kept + len(own)] = own
        for values, part in zip(tables, parts, strict=True):
            values[kept : kept + len(part)] = part
        kept, explosive = kept + len(parts[0]), explosive + count
        if weight is not None:
            weights.append(weight)
    if not kept:
        raise ModelError(
            f"the model could not be fitted again in any of {counted(draws, 'draw')}, so there "
            "are no bands. draws=0 gives the estimate alone."
        )
    # Only the draws behind a result are worth a note.
    counts = _count_notes(draws, kept, explosive) if label == "draws" else []
    weight = np.concatenate(weights) if weights else None
    return [
        Drawn(values[:kept], centre, [*source.notes, *counts], weight, numbers[:kept])
        for values, centre in zip(tables, centres, strict=True)
    ]


def require_room(draws: int, cells: int) -> None:
    """Refuse more draws than can be held, of a statistic with so many cells."""
    way_out = "Ask for fewer draws or horizons."
    limits.within_limit(draws * cells, limits.CELLS, "numbers in all draws", way_out)


def _count_notes(asked: int, kept: int, explosive: int) -> list[str]:
    notes = []
    if explosive:
        notes.append(
            f"In {explosive:,} of {counted(kept, 'draw')} the model is explosive; they stay in."
        )
    if kept < asked:
        text = (
            f"{asked - kept:,} of {counted(asked, 'draw')} are left out: in them the fit failed to "
            "converge, or the statistic does not exist."
        )
        notes.append(warn(text) if kept < 0.9 * asked else text)
    return notes
