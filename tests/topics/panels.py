import numpy as np

import causalvar as cv
from topics import Code


def _panel(frame, **options):
    third = len(frame) // 3
    table = frame.iloc[: 3 * third].set_axis(frame.index[np.arange(3 * third) % third])
    return cv.var(table.assign(country=np.arange(3 * third) // third), 1, by="country", **options)


def _shared(frame, name):
    rows = np.arange(len(frame)) % (len(frame) // 3)
    return _panel(frame.assign(**{name: frame[name].to_numpy()[rows]}))


MODELS = {
    "time effects": lambda d, n: _panel(d, time_effects=True),
    "jackknife": lambda d, n: _panel(d, jackknife=True),
    "shared shocks": lambda d, n: _shared(d, n[0]),
}
CALLS = {"each_unit": {"model": Code("panel")}}
STORED = {*MODELS, "each_unit"}
