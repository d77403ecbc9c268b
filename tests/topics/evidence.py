import causalvar as cv
from topics import MODEL

CALLS = {"weigh": {"model": MODEL}}
VERBS = {"weigh": lambda m, n: cv.weigh(m)}
MODELS = {
    "order only": lambda d, n: cv.discover(
        cv.var(d, 1), "chain", tiers=[[name] for name in n], impose=False
    )
}
IDENTIFIED = {"order only"}
STORED = {"weigh", "order only"}
