"""The best equation for each variable, given each set of same-period candidates.

A search makes the single addition or deletion that lowers the Schwarz criterion most, or else the
best pair of them, until neither helps: one walk from the empty model and one from the full one.
Sets of variables are bit masks.
"""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import kernel
from causalvar.kernels.lanes import place_of
from causalvar.kernels.moves import BARRED, MOVES, NEVER, begin, best_pair, fold, move
from causalvar.kernels.simd import padded

# A move must gain more than rounding could, or a walk might go round in circles.
_GAIN = 1 - 1e-10
# What is remembered of a model at which a walk paused: its hash, the candidates that the walk
# had, those of them that it went on to use, and the previous entry in its bucket.
_HASH, _OFFERED, _USED, _PREVIOUS = 0, 1, 2, 3
_PAUSES_PER_SEARCH = 8
# Below this share of its length left by the others, a column's scores would be rounding error.
SMALLEST_PIVOT = 1e-12


@kernel
def _load(moments: Array, kept: int, work: Array, empty: Array, wide: int) -> float:
    """Scale the columns to length 1 and take out the first ``kept``. Returns the least pivot."""
    total, least = len(moments), 1.0
    for i in range(total):
        work[total, i] = 1 / math.sqrt(moments[i, i])
    for i in range(total):
        for j in range(total):
            work[i, j] = moments[i, j] * work[total, i] * work[total, j]
    for pivot in range(kept):
        least = least if least < work[pivot, pivot] else work[pivot, pivot]
        for i in range(pivot + 1, total):
            factor = work[pivot, i] / work[pivot, pivot]
            for j in range(pivot + 1, total):
                work[i, j] -= factor * work[pivot, j]
    for i in range(total - kept):
        for j in range(total - kept):
            empty[i * wide + j] = work[kept + i, kept + j]
        empty[wide * wide + i] = work[kept + i, kept + i]
    return least


@kernel
def _walk(
    walk: Array, start: Array, empty: Array, folded: Array, wide: int,
    lagged: int, target: int, offered: int, price: float,
    keys: Array, buckets: Array, memory: Array, members: Array, from_empty: bool,
) -> tuple[int, int, float]:  # fmt: skip
    """The size, parents and sum of squares at the end of one walk; size -1 if that is known.

    A walk that pauses where an earlier one did, with no new candidate and with all those that the
    earlier one went on to use, would end as it did. ``buckets[-1]`` counts the entries.
    """
    columns, room = len(keys), len(walk) // wide // 2 - MOVES - 2
    oldest = entries = buckets[-1]
    best = begin(walk, start, wide, target, price)
    depth = since = used = count = parents = 0
    on_empty, descend = from_empty, not from_empty
    while True:
        while descend and depth < room and best < walk[target] * _GAIN:
            j = place_of(best)
            best = move(walk, empty if on_empty else start, wide, depth, j, target, price)
            depth, used = depth + 1, used | (j >= lagged) << max(j - lagged, 0)
        key, count, parents = keys[target] * 3, 0, 0
        for j in range(columns):
            inside = np.int64(walk[j] < 0)
            members[count] = j
            key, count = key ^ keys[j] * inside, count + inside
        for j in range(lagged, columns):
            parents |= (walk[j] < 0) << (j - lagged)
        bucket = key & (len(buckets) - 2)
        entry = buckets[bucket]
        while entry >= 0 and (
            memory[entry, _HASH] != key
            or offered & ~memory[entry, _OFFERED] | memory[entry, _USED] & ~offered
        ):
            entry = memory[entry, _PREVIOUS]
        if entry >= 0:
            used, count = used | memory[entry, _USED], -1
        for earlier in range(oldest, entries):
            memory[earlier, _USED] |= used
        if entry >= 0:
            break
        if entries < len(memory):
            memory[entries, _HASH], memory[entries, _OFFERED] = key, offered
            memory[entries, _USED], memory[entries, _PREVIOUS] = 0, buckets[bucket]
            buckets[bucket], entries = entries, entries + 1
        if not descend:
            descend = True
            if best < walk[target] * _GAIN:
                continue
        if not on_empty:
            # Reached from the empty model, the same model has fewer moves to fold.
            depth, on_empty = count, True
            begin(walk, empty, wide, target, price)
            for place in range(count):
                move(walk, empty, wide, place, members[place], target, price)
        fold(folded, folded if since else empty, walk, wide, columns, since, depth, True)
        best, partner = best_pair(walk, folded, wide, columns, target, price)
        if depth >= room or not best < walk[target] * _GAIN:
            break
        since, used = depth, 0
        for j in (partner, place_of(best)):
            best = move(walk, empty, wide, depth, j, target, price)
            depth, used = depth + 1, used | (j >= lagged) << max(j - lagged, 0)
    buckets[-1] = entries
    return count, parents, walk[target]


@kernel
def score_families(
    moments: Array, kept: int, k: int, nobs: int, variables: Array, offers: Array, keys: Array
) -> tuple[Array, Array, Array]:
    """Search each of ``variables`` with the same-period candidates in ``offers``, in each draw.

    The columns of ``moments`` are those always kept, the other regressors, and the K variables;
    ``keys`` has a random word for each that is not kept. Work is saved if equal offers stand
    together, and each comes before its subsets.

    Returns the parents and the score (up to a constant for each variable) at the end of both
    walks, ``[n, search, 2]``, and each draw's least pivot. An end that an earlier search reached
    may be left out, with an infinite score.
    """
    count, total, _ = moments.shape
    columns, searches = total - kept, len(variables)
    lagged, wide, price = columns - k, padded(columns), nobs ** (1 / nobs)
    parents = np.zeros((count, searches, 2), np.int64)
    scores, pivots = np.full((count, searches, 2), np.inf), np.zeros(count)
    work, walk = np.zeros((total + 1, total)), np.zeros((MOVES + 6 * columns + 64) * wide)
    empty, lags = np.zeros((wide + 1) * wide), np.zeros((wide + 1) * wide)
    full, folded = np.zeros((wide + 1) * wide), np.zeros((wide + 1) * wide)
    slots = 2
    while slots < 4 * searches:
        slots *= 2
    buckets, members = np.zeros(slots + 1, np.int64), np.zeros(columns + 1, np.int64)
    memory = np.zeros((_PAUSES_PER_SEARCH * searches, 4), np.int64)
    for j in range(columns, wide):
        empty[wide * wide + j], walk[BARRED * wide + j] = 1.0, NEVER
    for draw in range(count):
        least = _load(moments[draw], kept, work, empty, wide)
        begin(walk, empty, wide, lagged, price)
        for j in range(columns):
            if j == lagged:
                fold(lags, empty, walk, wide, columns, 0, j, False)
            least = least if least < walk[j] else walk[j]
            move(walk, empty, wide, j, j, lagged, price)
        pivots[draw] = least
        if not least > SMALLEST_PIVOT:
            continue
        for slot in range(slots):
            buckets[slot] = -1
        buckets[slots] = 0
        for search in range(searches):
            offered, target = offers[search], lagged + variables[search]
            if search == 0 or offered != offers[search - 1]:
                begin(walk, lags, wide, target, price)
                depth = 0
                for j in range(k):
                    walk[BARRED * wide + lagged + j] = 0.0 if offered >> j & 1 else NEVER
                    if offered >> j & 1:
                        move(walk, lags, wide, depth, lagged + j, target, price)
                        depth += 1
                fold(full, lags, walk, wide, columns, 0, depth, False)
            for end in range(2):
                size, parents[draw, search, end], squares = _walk(
                    walk, full if end else empty, empty, folded, wide,
                    lagged, target, offered, price, keys, buckets, memory, members, end == 0,
                )  # fmt: skip
                if size >= 0:
                    scores[draw, search, end] = nobs * math.log(squares) + size * math.log(nobs)
    return parents, scores, pivots
