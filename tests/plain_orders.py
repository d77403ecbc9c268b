"""Order searches done the slow, plain way, to check the compiled ones."""

import itertools

import numpy as np


def subsets(items):
    items = list(items)
    return [c for size in range(len(items) + 1) for c in itertools.combinations(items, size)]


def lagged(data, lags):
    """The centred lags and current values."""
    values = np.asarray(data)
    columns = [values[lags - lag : len(values) - lag] for lag in [*range(1, lags + 1), 0]]
    table = np.hstack(columns)
    return table - table.mean(axis=0)


def schwarz(table, target, regressors):
    y, x = table[:, target], table[:, sorted(regressors)]
    resid = y - x @ np.linalg.lstsq(x, y)[0]
    return len(y) * np.log(resid @ resid) + len(regressors) * np.log(len(y))


def stepwise(table, target, candidates, start):
    """The end of a walk by the best single move, or else the best pair."""
    model = frozenset(start)
    while True:
        for size in (1, 2):
            nearby = [model ^ set(move) for move in itertools.combinations(candidates, size)]
            best = min(nearby, key=lambda each: schwarz(table, target, each), default=model)
            if schwarz(table, target, best) < schwarz(table, target, model):
                model = best
                break
        else:
            return model


def exhaustive_families(data, lags):
    """The best score of each variable with exactly each set of parents, over all sets of lags."""
    table, k = lagged(data, lags), data.shape[1]
    factor, m = np.linalg.qr(table, mode="r"), k * lags
    nobs, scores = len(table), {}
    for i in range(k):
        for parents in subsets(set(range(k)) - {i}):
            now, found = [m + j for j in parents], []
            for size in range(m + 1):
                chosen = [[*past, *now, m + i] for past in itertools.combinations(range(m), size)]
                last = np.linalg.qr(factor.T[chosen].swapaxes(1, 2), mode="r")[:, -1, -1]
                found.append(nobs * np.log(last**2).min() + (size + len(now)) * np.log(nobs))
            scores[i, frozenset(parents)] = min(found)
    return scores


def over_all_orders(scores, k, *, without=None, earlier=()):
    """The best total over all k! orders, and its arrows. ``earlier`` lists pairs in fixed order."""
    best = {
        (i, offer): min(
            (scores[i, frozenset(parents)], parents)
            for parents in subsets(offer)
            if not (without and without[1] == i and without[0] in parents)
        )
        for i, offer in scores
    }
    totals = []
    for order in itertools.permutations(range(k)):
        if all(order.index(a) < order.index(b) for a, b in earlier):
            chosen = {i: best[i, frozenset(order[:place])] for place, i in enumerate(order)}
            arrows = {(j, i) for i, (_, parents) in chosen.items() for j in parents}
            totals.append((sum(score for score, _ in chosen.values()), arrows))
    return min(totals, key=lambda total: total[0])
