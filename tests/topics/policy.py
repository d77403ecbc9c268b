import numpy as np

import causalvar as cv
from topics import MODEL

_FEW = {"draws": 120, "seed": 1, "workers": 1}


def _bounded(frame, names):
    first, second, third = names[:3]
    ratio = frame[second].std() / frame[first].std()
    bounds = [
        {"shock": "demand", "response": second, "horizon": 0, "upper": 3 * ratio, "per": first},
    ]
    signs = {"demand": {first: 1, second: 1}, "policy": {third: 1}}
    equation = {"policy": {third: 1, first: -1}}
    return cv.sign_svar(cv.var(frame, 1), signs, bounds=bounds, equation=equation, **_FEW)


CALLS = {
    "counterfactual": {
        "model": MODEL,
        "shock": "a",
        "hold": {"c": 1, "c.l1": -0.5, "b": -0.75},
        "using": "c",
        "through": 2,
        "horizon": 4,
        "draws": 50,
        "seed": 1,
    },
}
MODELS = {
    "bounds": _bounded,
    "exog lags": lambda d, n: cv.var(d, 1, exog={"x": np.cos(np.arange(len(d)) ** 2)}, exog_lags=2),
}
IDENTIFIED = {"bounds"}
BY_COLUMN = {"bounds"}
STORED = {"counterfactual", *MODELS}
