import causalvar as cv
from topics import MODEL

_FEW = {"draws": 120, "seed": 1, "workers": 1}


def _signs(frame, names):
    signs = {"policy": {names[0]: 1, names[1]: 1}}
    date = frame.index[20]
    story = {"shock": "policy", "date": date, "until": frame.index[21], "drives": names[0]}
    return cv.sign_svar(cv.var(frame, 1), signs, through=1, narrative=[story], **_FEW)


CALLS = {
    "sign_svar": {
        "model": MODEL,
        "signs": {"policy": {"a": 1, "b": 1, "d": 0}, "news": {"c": -1}},
        "through": 1,
        "narrative": [{"shock": "news", "date": "1997Q1", "sign": 1}],
        "draws": 150,
        "seed": 1,
    },
    "max_share": {"model": MODEL, "target": "b", "steps": 4},
}
MODELS = {"signs": _signs, "max share": lambda d, n: cv.max_share(cv.var(d, 1), n[1], 4)}
IDENTIFIED = set(MODELS)
VERBS = {"max_share": lambda m, n: cv.fevd(cv.max_share(m, n[0], 3), 2, draws=4, seed=1, workers=1)}
# Which random number goes to which variable follows their order.
BY_COLUMN = {"signs"}
STORED = {"sign_svar", "max share"}
