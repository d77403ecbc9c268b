import causalvar as cv
from topics import DATA

CALLS = {"favar": {"data": DATA, "lags": 1, "observed": "d", "factors": 2, "slow": ["a", "b"]}}
MODELS = {"factors": lambda d, n: cv.favar(d, 1, observed=n[3], factors=2, slow=n[:2])}
STORED = {"factors"}
