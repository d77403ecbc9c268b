from topics import DATA

CALLS = {"threshold_var": {"data": DATA, "lags": 1, "state": "a", "draws": 9, "seed": 1}}
STORED = {"threshold_var"}
