"""Intervals from draws, whatever made them."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Literal, TypeAlias

import numpy as np

from causalvar.core.arguments import as_list, probability
from causalvar.core.errors import ModelError, counted, warn
from causalvar.core.types import Array, Workers
from causalvar.core.workers import thread_count

# The last two are offered only by some models.
Interval: TypeAlias = Literal["percentile", "hall", "joint", "robust", "anderson-rubin"]
INTERVALS = ("percentile", "hall", "joint")

# For each level, the lower and the upper end.
Bands: TypeAlias = dict[float, tuple[Array, Array]]

_BLOCK_CELLS = 64_000


def checked_levels(level: Any) -> list[float]:
    """One coverage or several, as a list."""
    levels = list(dict.fromkeys(probability(each, "level") for each in as_list(level)))
    if not levels:
        raise ModelError("level needs at least one number, such as 0.95.")
    return levels


def few_draws_notes(count: int, levels: Sequence[float]) -> list[str]:
    """Warn if even the range of so many draws covers less than the highest level."""
    level, reached = max(levels), (count - 1) / (count + 1)
    if not count or reached >= level - 1e-12:
        return []
    return [
        warn(
            f"Too few draws for level={level:g}: the whole range of {counted(count, 'draw')} "
            f"covers only {reached:.1%}, so the bands are too narrow. Use at least "
            f"{round(20 / (1 - level)):,} draws, which leave ten in each tail."
        )
    ]


def band_columns(bands: Mapping[float, tuple[Any, Any]]) -> dict[str, Any]:
    """The ends by their names in a tidy table: ``lower``, ``upper``, then such as ``lower_68``."""
    columns: dict[str, Any] = {}
    for place, (level, (lower, upper)) in enumerate(bands.items()):
        suffix = f"_{100 * level:g}" if place else ""
        columns |= {f"lower{suffix}": lower, f"upper{suffix}": upper}
    return columns


def bands_of(
    values: Array,
    levels: Sequence[float],
    kind: str = "percentile",
    centre: Any = None,
    workers: Workers = 1,
    weights: Array | None = None,
) -> Bands:
    """Bands from draws ``[draw, ...]``.

    Hall's reflect the percentile bands about ``centre``. Joint ones hold over the second axis.
    """
    if kind == "joint" and weights is not None:
        raise ModelError("interval='joint' needs draws of equal weight, and these have weights.")
    if kind == "joint":
        return _joint_bands(values, levels)
    tails = [(1 + side * level) / 2 for level in levels for side in (-1, 1)]
    if weights is None:
        ends = quantiles(values, tails, workers)
    else:
        ends = np.quantile(values, tails, axis=0, weights=weights, method="inverted_cdf")
    ends = ends.reshape(len(levels), 2, *values.shape[1:])
    if kind == "hall":
        ends = 2 * centre - ends[:, ::-1]
    return {level: (lower, upper) for level, (lower, upper) in zip(levels, ends, strict=True)}


def quantiles(values: Array, probabilities: Sequence[float], workers: Workers = 1) -> Array:
    """As ``numpy.quantile`` over the first axis, which would add a fifth to the time of bands."""
    table = values.reshape(len(values), -1)
    places = np.asarray(probabilities) * (len(table) - 1)
    below = np.floor(places).astype(int)
    above = np.minimum(below + 1, len(table) - 1)
    out = np.empty((len(places), table.shape[1]))
    ranks = sorted({*below.tolist(), *above.tolist()})
    width = max(8, _BLOCK_CELLS // len(table))

    def fill(left: int) -> None:
        cells = table[:, left : left + width].T.copy()
        _put_in_place(cells, ranks)
        low = cells[:, below]
        out[:, left : left + width] = (low + (places - below) * (cells[:, above] - low)).T

    lefts, threads = range(0, table.shape[1], width), thread_count(workers)
    with ThreadPoolExecutor(threads) as pool:
        list((pool.map if threads > 1 else map)(fill, lefts))
    return out.reshape(len(places), *values.shape[1:])


def _put_in_place(cells: Array, ranks: Sequence[int]) -> None:
    """Give each row the entries at these ranks that sorting would.

    numpy's partition is vectorised only for one rank at a time, so the middle is cut away from
    both ends, and only the tails are sorted.
    """
    size = cells.shape[1]
    low = max((rank + 1 for rank in ranks if rank < size // 2), default=0)
    high = min((rank for rank in ranks if rank >= size // 2), default=size)
    if low < high:
        cells.partition(low)
        cells[:, low:].partition(high - 1 - low)
    cells[:, : low if low < high else size].sort()
    cells[:, high:].sort()


def _joint_bands(values: Array, levels: Sequence[float]) -> Bands:
    """Sup-t bands by quantiles (Montiel Olea and Plagborg-Møller 2019).

    The same tail is cut at every horizon: the largest that leaves ``level`` of the paths whole.
    """
    count = len(values)
    paths = values.reshape(count, values.shape[1], -1)
    ends = np.empty((len(levels), 2, *paths.shape[1:]))
    for response in range(paths.shape[2]):
        draws = np.ascontiguousarray(paths[:, :, response].T)
        ordered = np.sort(draws)
        # How many draws can be cut from each end before a path leaves the band.
        depth = np.full(count, count)
        for sorted_row, row in zip(ordered, draws, strict=True):
            at_most, under = sorted_row.searchsorted(row, "right"), sorted_row.searchsorted(row)
            depth = np.minimum(depth, np.minimum(at_most, count - under) - 1)
        depth.sort()
        for place, level in enumerate(levels):
            pointwise = int((1 - level) / 2 * (count - 1))
            # A path is judged against the others, so one at the band's very edge is outside it.
            cut = max(0, min(depth[int((1 - level) * count)] - 1, pointwise))
            ends[place, :, :, response] = ordered[:, [cut, count - 1 - cut]].T
    shaped = ends.reshape(len(levels), 2, *values.shape[1:])
    return {level: (lower, upper) for level, (lower, upper) in zip(levels, shaped, strict=True)}
