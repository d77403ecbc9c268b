import causalvar as cv
from topics import DATA, MODEL, Code


def _instrument(frame, name):
    """A noisy measure of one variable's news, with a late start and a hole."""
    from every_model import outside

    news = frame[name].diff()
    instrument = (news / news.std() + outside(frame.index)["x"] / 2).rename("z")
    instrument.iloc[[1, 2, 3, 20]] = None
    return instrument


CALLS = {"proxy_svar": {"model": MODEL, "instrument": Code("extra"), "target": ["c", "a", "b"]}}
MODELS = {"proxy": lambda d, n: cv.proxy_svar(cv.var(d, 1), _instrument(d, n[1]), n[1])}
IDENTIFIED = {"proxy"}
CALLS["local_projections"] = {
    "data": DATA,
    "impulse": "b",
    "horizon": 2,
    "lags": 1,
    "before": "a",
    "instrument": Code("extra"),
}
STORED = {"proxy", "local_projections"}
