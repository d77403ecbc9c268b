from topics import FOUND

CALLS = {"refit": {"model": FOUND, "lags": 2}}
