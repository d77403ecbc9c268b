import causalvar as cv
from topics import DATA, FIXED_PRIOR, FOUND, MODEL, one_of

CALLS = {"bvar": {"data": DATA, "lags": 2, "tightness": 0.3, "single_unit_root": False}}
CALLS["backtest"] = {"models": {"general": MODEL, "found": FOUND}, "horizon": 2, "start": "2004Q1"}
VERBS = {"backtest": lambda m, n: cv.backtest(m, 2, start=one_of(m)._fit.design.index[-2])}
MODELS = {
    "bvar": lambda d, n: cv.bvar(d, 2, **FIXED_PRIOR),
    "bayesian svar": lambda d, n: cv.svar(cv.bvar(d, 1, mean=0, **FIXED_PRIOR), order=n[::-1]),
    "pandemic": lambda d, n: cv.bvar(
        d, 1, pandemic=d.index[-8], pandemic_scales=(3, 4, 2, 0.8), **FIXED_PRIOR
    ),
}


def _mixed(frame, names):
    """The second column is yearly, and the third has a hole."""
    frame = frame.copy()
    frame[names[1]] = frame[names[1]].rolling(4).mean().where(frame.index.quarter == 4)
    frame.loc[frame.index[20], names[2]] = None
    return cv.bvar(frame, 1, aggregate={names[1]: "mean"}, fill=True, **_SHORT)


_SHORT = {"draws": 20, "seed": 1, "workers": 1, **FIXED_PRIOR}
CHAINS = {
    "common volatility": lambda d, n: cv.bvar(d, 1, volatility="common", tails=5, **_SHORT),
    "each volatility": lambda d, n: cv.bvar(d, 1, volatility="each", **_SHORT),
    "mixed frequencies": _mixed,
}
MODELS |= CHAINS
STORED = {"bayesian svar", "pandemic", "backtest", "common volatility", "mixed frequencies"}
IDENTIFIED = {"bayesian svar"}
BY_COLUMN = set(MODELS)
