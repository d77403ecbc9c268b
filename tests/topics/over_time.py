import causalvar as cv
from topics import FIXED_PRIOR, MODEL, one_of

CALLS = {"over_time": {"model": MODEL, "window": 40, "draws": 20, "seed": 1}}


def _at_the_middle(model, data):
    date = data.index[len(data) // 2]
    return cv.over_time(model, bandwidth=15, at=date)[date]


MODELS = {
    "kernel": lambda d, n: _at_the_middle(cv.var(d, 1), d),
    "kernel prior": lambda d, n: _at_the_middle(cv.bvar(d, 1, **FIXED_PRIOR), d),
}
VERBS = {
    "over_time": lambda m, n: cv.over_time(
        m, window=len(one_of(m)._fit.design.sample.index.unique())
    )
}
BY_COLUMN = {"kernel prior"}
STORED = {"over_time", "kernel", "kernel prior"}
