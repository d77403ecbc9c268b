import causalvar as cv

MODELS = {"system search": lambda d, n: cv.gets(cv.var(d, 2), system=True)}
REFUSED = {("system search", verb) for verb in ("arrow_support", "johansen", "vecm")}
STORED = {"system search"}
