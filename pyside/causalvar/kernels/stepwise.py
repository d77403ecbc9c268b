"""The best equation for each variable, given each set of same-period candidates.

A search makes the single addition or deletion that lowers the Schwarz criterion most, or else the
best pair of them, until neither helps: one walk from the empty model and one from the full one.
Most walks soon join an earlier one whose end is known, and stop there. Sets of variables are bit
masks.
"""

import math

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.add_and_delete import (
    BARRED,
    GAIN,
    MOVES,
    NEVER,
    begin,
    best_pair,
    fold,
    move,
)
from causalvar.kernels.compile import kernel
from causalvar.kernels.lane_minima import place_of
from causalvar.kernels.simd import padded

# What is remembered of a model that a walk passed: its hash, the candidates that the walk
# had, those of them that it went on to use, and the previous entry in its bucket.
_HASH, _OFFERED, _USED, _PREVIOUS = 0, 1, 2, 3
_ENTRIES_PER_SEARCH = 16
# A walk consults the memory when no single move helps, and at sizes that are multiples of this.
_RECALL_EVERY = 4
# Below this share of its length left by the others, a column's scores would be rounding error.
LEAST_SCORED_PIVOT = 1e-12


def new_memory(columns: int, searches: int) -> tuple[Array, Array, Array]:
    """A random word for each column that is not kept, and a hash table's entries and buckets."""
    keys = np.random.default_rng(0).integers(2**63, size=columns)
    memory = np.empty((_ENTRIES_PER_SEARCH * searches, 4), np.int64)
    return keys, memory, np.empty(2 ** (4 * searches).bit_length() + 1, np.int64)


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
def _recall(memory: Array, buckets: Array, oldest: int, key: int, offered: int, used: int) -> bool:
    """Whether a walk that has reached the model ``key`` would end as an earlier one did.

    It would if it has no new candidate, and all those that the earlier one went on to use. If not,
    the model is remembered. ``used`` is what this walk, whose entries begin at ``oldest``, has used
    since its last entry. The last bucket counts the entries.
    """
    bucket, entries = key & (len(buckets) - 2), buckets[-1]
    entry = buckets[bucket]
    while entry >= 0 and (
        memory[entry, _HASH] != key
        or offered & ~memory[entry, _OFFERED] | memory[entry, _USED] & ~offered
    ):
        entry = memory[entry, _PREVIOUS]
    for earlier in range(oldest, entries):
        memory[earlier, _USED] |= used | (memory[entry, _USED] if entry >= 0 else 0)
    if entry < 0 and entries < len(memory):
        memory[entries, _HASH], memory[entries, _OFFERED] = key, offered
        memory[entries, _USED], memory[entries, _PREVIOUS] = 0, buckets[bucket]
        buckets[bucket], buckets[-1] = entries, entries + 1
    return entry >= 0


@kernel
def _walk(
    walk: Array, start: Array, empty: Array, folded: Array, wide: int,
    target: int, offered: int, price: float, from_empty: bool,
    keys: Array, bits: Array, memory: Array, buckets: Array, members: Array,
) -> tuple[int, int, float]:  # fmt: skip
    """The size, parents and sum of squares at the end of one walk; size -1 if that is known."""
    columns, room = len(keys), (len(walk) // wide - MOVES) // 2 - 2
    best, oldest = begin(walk, start, wide, target, price), buckets[-1]
    key, size, parents = keys[target] * 3, 0, 0
    for j in range(np.uintp(0 if from_empty else columns)):
        inside = -1 if walk[j] < 0 else 0
        key, size, parents = key ^ keys[j] & inside, size - inside, parents | bits[j] & inside
    depth = since = used = int(np.int64(0))  # a literal would compile _recall twice
    first = second = -1
    while True:
        j = first if first >= 0 else place_of(best)
        paused = first < 0 and not (depth < room and best < walk[target] * GAIN)
        if paused or (first < 0 and size % _RECALL_EVERY == 0):
            if _recall(memory, buckets, oldest, key, offered, used):
                return -1, 0, 0.0
            used = 0
        if not paused:
            key, parents, used = key ^ keys[j], parents ^ bits[j], used | bits[j]
            size += 1 if walk[j] > 0 else -1
            best = move(walk, empty if from_empty else start, wide, depth, j, target, price)
            depth, first, second = depth + 1, second, -1
            continue
        if not from_empty:
            # Reached from the empty model, the same model has fewer moves to fold.
            depth, from_empty = 0, True
            for j in range(columns):
                members[depth] = j
                depth += walk[j] < 0
            begin(walk, empty, wide, target, price)
            for place in range(depth):
                move(walk, empty, wide, place, members[place], target, price)
        fold(folded, folded if since else empty, walk, wide, columns, since, depth, True)
        first, second = best_pair(walk, folded, wide, columns, target, price)
        if first < 0 or depth >= room:
            return size, parents, walk[target]
        since = depth


@kernel
def score_families(
    moments: Array, kept: int, k: int, nobs: int, variables: Array, offers: Array,
    keys: Array, memory: Array, buckets: Array,
) -> tuple[Array, Array, Array]:  # fmt: skip
    """Search each of ``variables`` with the same-period candidates in ``offers``, in each draw.

    The columns of ``moments`` are those always kept, the other regressors, and the K variables.
    Work is saved if equal offers stand together, and each before its subsets. ``keys``,
    ``memory`` and ``buckets`` come from `new_memory`.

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
    bits, members = np.zeros(columns, np.int64), np.zeros(columns + 1, np.int64)
    for j in range(k):
        bits[lagged + j] = 1 << j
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
        if not least > LEAST_SCORED_PIVOT:
            continue
        for bucket in range(len(buckets)):
            buckets[bucket] = -1
        buckets[-1] = 0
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
                    target, offered, price, end == 0, keys, bits, memory, buckets, members,
                )  # fmt: skip
                if size >= 0:
                    scores[draw, search, end] = nobs * math.log(squares) + size * math.log(nobs)
    return parents, scores, pivots
