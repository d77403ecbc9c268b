import causalvar as cv
from topics import MODEL

CALLS = {
    "any_order": {"model": MODEL, "tiers": [["a"], ["b", "c"]], "before": [["b", "d"]]},
    "connectedness": {"model": MODEL, "steps": 3, "draws": 10, "seed": 1},
}
MODELS = {"any order": lambda d, n: cv.any_order(cv.var(d, 1), before=[n[:2]])}
VERBS = {
    "any_order": lambda m, n: cv.irf(cv.any_order(m), 2, draws=4, seed=1, workers=1),
    "connectedness": lambda m, n: cv.connectedness(m, 3, draws=4, seed=1, workers=1),
}
STORED = {"any order", "connectedness"}
