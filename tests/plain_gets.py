"""The reduction written plainly, on rows, by statsmodels: the oracle of the compiled search."""

import functools

import numpy as np
import statsmodels.api as sm
from scipy import stats


def residuals(y, x):
    return y - x @ np.linalg.lstsq(x, y)[0]


def diagnostics(y, x):
    """The six p-values, for regressors without dummies."""
    rows, count = x.shape
    resid = residuals(y, x)
    chow = []
    for early in (rows // 2, rows - rows // 10):
        left = np.square(residuals(y[:early], x[:early])).sum()
        ratio = (resid @ resid - left) / (rows - early) / (left / (early - count))
        chow.append(stats.f.sf(ratio, rows - early, early - count))
    lagged = sm.tsa.lagmat(resid, 4)
    serial = sm.OLS(resid, np.hstack([x, lagged])).fit().f_test(np.eye(count + 4)[count:]).pvalue
    moving = x[:, x.std(axis=0) > 0]
    both = np.column_stack([np.ones(rows), moving, moving**2])
    spread = sm.OLS(resid**2, both).fit().f_pvalue if moving.size else np.nan
    past, now = sm.tsa.lagmat(resid**2, 4, trim="both", original="sep")
    arch = sm.OLS(now, sm.add_constant(past)).fit().f_pvalue
    return np.array([*chow, stats.jarque_bera(resid).pvalue, serial, arch, spread], dtype=float)


def plain_search(y, z, general, keep, lag_of, levels, diagnose):
    """The columns of z that stay in the equations of y, which is ``[row, equation]``."""
    rows, width = y.shape
    general = frozenset(general)

    @functools.cache
    def misfit(model):
        resid = residuals(y, z[:, sorted(model)])
        return np.linalg.slogdet(resid.T @ resid)[1]

    def pvalue(small, large):
        """Rao's F, as Anderson (2003) gives it."""
        q = len(large) - len(small)
        if not q:
            return 1.0
        power = np.sqrt((width**2 * q**2 - 4) / (width**2 + q**2 - 5)) if width * q > 2 else 1
        freedom = (rows - len(large) - (width - q + 1) / 2) * power - (width * q - 2) / 2
        ratio = np.expm1((misfit(small) - misfit(large)) / power)
        return stats.f.sf(ratio * freedom / (width * q), width * q, freedom)

    @functools.cache
    def tests(model):
        return np.array([diagnostics(each, z[:, sorted(model)]) for each in y.T])

    def valid(model):
        if not diagnose:
            return True
        on = tests(general) >= levels["diagnostics"]
        return not (tests(model)[on] < levels["guard"] / width).any()

    def weakest_first(model):
        return sorted(model - set(keep), key=lambda j: misfit(model - {j}))

    def allowed(model):
        return [
            model - {j}
            for j in weakest_first(model)
            if pvalue(model - {j}, model) > levels["t"]
            and pvalue(model - {j}, general) > levels["f"]
        ]

    def walk(model, passes, seen):
        while passes(model) and model not in seen:
            seen.add(model)
            onward = next(filter(passes, allowed(model)), None)
            if onward is None:
                return model
            model = onward
        return None

    shorter = general
    for lag in range(max(lag_of), 0, -1):
        trial = shorter - {j for j in shorter if lag_of[j] == lag and j not in keep}
        if pvalue(trial, general) <= levels["presearch"]:
            break
        shorter = trial
    start = shorter
    for j in weakest_first(shorter):
        if pvalue(start - {j}, general) <= levels["presearch"]:
            break
        start -= {j}
    start = next(filter(valid, (start, shorter, general)))

    terminals = []
    while True:
        seen, seen_guarded = set(), set()
        for first in allowed(start):
            end = walk(first, lambda model: True, seen)
            if end is not None and not valid(end):
                end = walk(first, valid, seen_guarded)
            if end is not None and end not in terminals:
                terminals.append(end)
        if not terminals:
            return sorted(start)
        union = frozenset().union(*terminals)
        terminals = [each for each in terminals if pvalue(each, union) > levels["f"]] or terminals
        union = frozenset().union(*terminals)
        if len(terminals) == 1 or union == start:
            break
        start = union
    return sorted(min(terminals, key=lambda m: rows * misfit(m) + width * len(m) * np.log(rows)))
