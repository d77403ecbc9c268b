import causalvar as cv

MODELS = {"system search": lambda d, n: cv.gets(cv.var(d, 2), system=True)}
STORED = {"system search"}
