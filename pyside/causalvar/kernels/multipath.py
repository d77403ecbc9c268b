"""The multi-path search from a general model to a specific one, on a swept matrix.

A model is a boolean array of active regressors, known by its key: the XOR of their random codes.
Its misfit is ln RSS, or the log determinant for several targets. The search never sees the rows.
It asks Python whether a model passes the diagnostics, so Ctrl-C is heard; draws, which ask nothing,
run the very same code.
"""

from typing import NamedTuple

import numpy as np

from causalvar.core.types import Array
from causalvar.kernels.compile import ask, kernel
from causalvar.kernels.deletion import Targets, assess, centre, delete, include
from causalvar.kernels.sweep import COLLINEAR_PIVOT, copy_matrix

# The stage at which a regressor left the model.
STAYED, LAG_BLOCK, PRESEARCH, PATHS, ENCOMPASSING, SCHWARZ = range(6)


class Rules(NamedTuple):
    """What may be deleted, and when.

    ``t[k]`` is the loss below which one of k regressors is insignificant. ``f[g, k]`` and
    ``presearch[g, k]`` are the rises in misfit below which k of g regressors are enough.
    ``penalty`` is Schwarz's price of a regressor, in misfit.
    """

    keep: Array
    lag_of: Array
    codes: Array
    t: Array
    f: Array
    presearch: Array
    penalty: float


class Judge(NamedTuple):
    """The ``id`` of a function that says whether the model written in ``question`` is valid.

    With 0 for a function, every model is.
    """

    function: int
    question: Array


@kernel
def _identify(active: Array, codes: Array) -> tuple[int, int]:
    """A model's key and its number of regressors."""
    key = count = 0
    for j in range(len(active)):
        if active[j]:
            key, count = key ^ codes[j], count + 1
    return key, count


@kernel
def _is_valid(active: Array, judge: Judge) -> bool:
    if not judge.function:
        return True
    for j in range(len(active)):
        judge.question[j] = active[j]
    return ask(judge.function)


@kernel
def _weakest(loss: Array, active: Array, keep: Array, below: float) -> int:
    """The deletable regressor with the least loss, if that is below a bound; else -1."""
    weakest = -1
    for j in range(len(active)):
        if active[j] and not keep[j] and loss[j] < below:
            weakest, below = j, loss[j]
    return weakest


@kernel
def _narrow(matrix: Array, active: Array, to: Array, targets: Targets) -> None:
    """Delete every regressor that ``to`` lacks."""
    for j in range(len(active)):
        if active[j] and not to[j]:
            delete(matrix, active, j, targets.first, targets.width)


@kernel
def _presearch(
    matrix: Array, general: Array, targets: Targets, rules: Rules
) -> tuple[Array, Array]:
    """What is left after dropping the longest lags, and then after dropping the weakest block."""
    keep, lag_of, size = rules.keep, rules.lag_of, len(general)
    loss, scratch = np.empty(size), np.empty(size)
    work, active, shorter = np.empty((size, size)), general.copy(), general.copy()
    copy_matrix(matrix, work)
    least = assess(work, active, targets, loss)
    count, longest = _identify(general, rules.codes)[1], 0
    bounds = rules.presearch[count]
    for j in range(size):
        longest = max(longest, lag_of[j])
    for lag in range(longest, 0, -1):
        for j in range(size):
            if active[j] and lag_of[j] == lag and not keep[j]:
                delete(work, active, j, targets.first, targets.width)
                count -= 1
        if not assess(work, active, targets, loss) - least < bounds[count]:
            break
        shorter = active.copy()
    copy_matrix(matrix, work)
    active = general.copy()
    _narrow(work, active, shorter, targets)
    assess(work, active, targets, loss)
    count = _identify(active, rules.codes)[1]
    for _ in range(count):
        j = _weakest(loss, active, keep, np.inf)
        if j < 0:
            break
        delete(work, active, j, targets.first, targets.width)
        count -= 1
        if not assess(work, active, targets, scratch) - least < bounds[count]:
            active[j] = True
            break
    return shorter, active


@kernel
def _walk(
    work: Array,
    active: Array,
    j: int,
    guarded: int,
    ceilings: Array,
    visited: Array,
    targets: Targets,
    rules: Rules,
    judge: Judge,
) -> float:
    """Delete j and then the weakest while that is allowed; a guarded walk diagnoses each step.

    Returns the terminal's misfit, or NaN if the path is given up. ``ceilings[k]`` is the most
    misfit that the general model allows k regressors. ``visited[k]`` holds the number of models
    of that size that walks of this kind have reached, and then their keys.
    """
    keep, codes, loss = rules.keep, rules.codes, np.empty(len(active))
    key, count = _identify(active, codes)
    misfit, started = np.nan, False
    while j >= 0:
        active[j] = False
        if not guarded or _is_valid(active, judge):
            key, count, started = key ^ codes[j], count - 1, True
            for place in range(visited[count, 0]):
                if visited[count, place + 1] == key:
                    return np.nan
            visited[count, 0] += 1
            visited[count, visited[count, 0]] = key
            delete(work, active, j, targets.first, targets.width)
            misfit = assess(work, active, targets, loss)
        elif not started:
            return np.nan
        else:
            active[j], loss[j] = True, np.inf
        j = _weakest(
            loss, active, keep, min(rules.t[count], np.expm1(ceilings[count - 1] - misfit))
        )
    return misfit


@kernel
def _follow_paths(
    matrix: Array,
    start: Array,
    ceilings: Array,
    terminals: list[Array],
    misfits: list[float],
    targets: Targets,
    rules: Rules,
    judge: Judge,
) -> None:
    """Add the valid terminal of the path that each allowed deletion begins, the weakest first."""
    size, count = len(start), _identify(start, rules.codes)[1]
    work, loss = np.empty((size, size)), np.empty(size)
    misfit = assess(matrix, start, targets, loss)
    bound = min(rules.t[count], np.expm1(ceilings[count - 1] - misfit))
    visited = np.zeros((2, count + 1, count + 1), np.int64)
    for _ in range(count):
        j = _weakest(loss, start, rules.keep, bound)
        if j < 0:
            break
        loss[j] = np.inf
        for guarded in range(2):
            copy_matrix(matrix, work)
            active = start.copy()
            misfit = _walk(
                work, active, j, guarded, ceilings, visited[guarded], targets, rules, judge
            )
            if np.isnan(misfit):
                break
            if _is_valid(active, judge):
                terminals.append(active)
                misfits.append(misfit)
                break


@kernel
def _unite(terminals: list[Array], misfits: list[float], size: int) -> Array:
    """The union of the terminals that still stand, which are those with a finite misfit."""
    union = np.zeros(size, np.bool_)
    for place in range(len(terminals)):
        if misfits[place] < np.inf:
            terminal = terminals[place]
            for j in range(size):
                union[j] |= terminal[j]
    return union


@kernel
def _mark(stages: Array, left: Array, stage: np.int64) -> None:
    """Put down to this stage whatever has gone and has no stage yet."""
    for j in range(len(left)):
        if not left[j] and stages[j] == STAYED:
            stages[j] = stage


@kernel
def search(swept: Array, general: Array, targets: Targets, rules: Rules, judge: Judge) -> Array:
    """The stage at which each column leaves the general model, which ``swept`` has swept."""
    size, codes = len(general), rules.codes
    stages, loss = np.zeros(size, np.int64), np.empty(size)
    matrix, active = np.empty((size, size)), general.copy()
    copy_matrix(swept, matrix)
    least, count = assess(matrix, active, targets, loss), _identify(active, codes)[1]
    ceilings = np.empty(count + 1)
    for k in range(count + 1):
        ceilings[k] = least + rules.f[count, k]

    shorter, start = _presearch(matrix, general, targets, rules)
    if not _is_valid(start, judge):
        start = shorter = shorter if _is_valid(shorter, judge) else general
    _mark(stages, shorter, np.int64(LAG_BLOCK))
    _mark(stages, start, np.int64(PRESEARCH))

    # The first entry stands only if no path ends in a valid terminal.
    terminals, misfits = [start], [np.inf]
    while True:
        _narrow(matrix, active, start, targets)
        _follow_paths(matrix, start, ceilings, terminals, misfits, targets, rules, judge)
        if len(terminals) == 1:
            break
        union = _unite(terminals, misfits, size)
        _mark(stages, union, np.int64(PATHS))
        _narrow(matrix, active, union, targets)
        least, bounds = assess(matrix, active, targets, loss), rules.f[_identify(union, codes)[1]]
        tested, standing = [np.inf], False
        for place in range(1, len(terminals)):
            passes = misfits[place] - least < bounds[_identify(terminals[place], codes)[1]]
            tested.append(misfits[place] if passes else np.inf)
            standing |= passes
        if standing:
            misfits = tested
        union = _unite(terminals, misfits, size)
        _mark(stages, union, np.int64(ENCOMPASSING))
        # A lone survivor is its own union, and is final.
        united, alone = _identify(union, codes)[1], True
        for place in range(len(terminals)):
            alone &= misfits[place] == np.inf or _identify(terminals[place], codes)[1] == united
        if alone or united == _identify(start, codes)[1]:
            break
        start = union

    winner, lowest = 0, np.inf
    for place in range(len(terminals)):
        score = misfits[place] + rules.penalty * _identify(terminals[place], codes)[1]
        if score < lowest:
            winner, lowest = place, score
    _mark(stages, terminals[winner], np.int64(SCHWARZ))
    return stages


@kernel
def search_draws(
    moments: Array,
    shift: Array,
    const: int,
    general: Array,
    width: int,
    rules: Rules,
    judge: Judge,
) -> Array:
    """Reduce ``general[draw, group]`` for each group of ``width`` of the last columns.

    A group whose columns are collinear keeps its general model.
    """
    count, groups, size = general.shape
    free = general.copy()
    swept, shared = np.empty((size, size)), np.empty(size, np.bool_)
    for draw in range(count):
        matrix, means = centre(moments[draw], shift[draw], const)
        for j in range(size):
            shared[j] = True
            for group in range(groups):
                shared[j] &= general[draw, group, j]
        include(matrix, shared)
        for group in range(groups):
            first, chosen = size - (groups - group) * width, general[draw, group]
            copy_matrix(matrix, swept)
            if include(swept, chosen) or not swept[first, first] > COLLINEAR_PIVOT:
                continue
            fixed = const >= 0 and chosen[const] and rules.keep[const]
            targets = Targets(first, width, -1 if fixed else const, means)
            stages = search(swept, chosen, targets, rules, judge)
            for j in range(size):
                free[draw, group, j] = stages[j] == STAYED
    return free
