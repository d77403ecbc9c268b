import causalvar as cv
from topics import FOUND

CALLS = {"name_shocks": {"model": FOUND, "names": {"a": "first"}, "anchors": {"first": {"a": -1}}}}
MODELS = {
    "named": lambda d, n: cv.name_shocks(cv.svar(cv.var(d, 1), order=n), anchors={n[0]: {n[1]: -1}})
}
IDENTIFIED = {"named"}
STORED = {"named"}
