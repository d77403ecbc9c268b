import causalvar as cv
from topics import MODEL

CALLS = {"weigh": {"model": MODEL}}
VERBS = {"weigh": lambda m, n: cv.weigh(m)}
