import numpy as np

import causalvar as cv
from topics import FOUND


def _panel(frame, names):
    half = len(frame) // 2
    table = frame.set_axis(frame.index[np.arange(len(frame)) % half])
    return cv.var(table.assign(country=np.arange(len(frame)) // half), 1, by="country")


CALLS = {"refit": {"model": FOUND, "lags": 2}}
MODELS = {"gap": lambda d, n: cv.var(d, 1, trend="both", exclude=d.index[20:23]), "panel": _panel}
VERBS = {"refit": lambda m, n: cv.refit(m)}
STORED = set(MODELS)
