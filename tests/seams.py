"""Every verb and every kind of model, also with gaps, in panels and as cases.

``refusals.txt`` lists, for each model, the verbs that refuse it: with a ModelError, unless
another is named. Running this file prints that list as it is today.
"""

import warnings
from pathlib import Path

import numpy as np

import causalvar as cv
import every_model
from every_model import FEW
from every_verb import NAMES
from topics import FIXED_PRIOR, one_of

_CHAINS = {"draws": 20, "seed": 1, "workers": 1, **FIXED_PRIOR}


def _gap(frame):
    return frame.index[20:22]


def _ragged_panel(frame):
    """Three units, of which one starts late and one has a hole."""
    long = every_model.data(90).set_axis(frame.index[np.arange(90) % 30])
    long = long.assign(country=np.arange(90) // 30)
    long.iloc[40, 0] = np.nan
    return long.iloc[3:]


def _panel(frame, verb=cv.var, **options):
    return verb(_ragged_panel(frame), 1, by="country", exclude="missing", **options)


MODELS = every_model.MODELS | {
    "threshold": lambda d, n: cv.threshold_var(d, 1, n[0], trim=0.3),
    "threshold, gap": lambda d, n: cv.threshold_var(d, 1, n[0], trim=0.3, exclude=_gap(d)),
    "one regime": lambda d, n: cv.threshold_var(d, 1, n[0], trim=0.3).regimes["low"],
    "factors, gap": lambda d, n: cv.favar(d, 1, observed=n[3], factors=2, exclude=_gap(d)),
    "volatility, gap": lambda d, n: cv.bvar(d, 1, volatility="common", exclude=_gap(d), **_CHAINS),
    "holes, gap": lambda d, n: cv.bvar(
        d.mask(np.eye(len(d), 4, -30, dtype=bool)), 1, fill=True, exclude=_gap(d), **_CHAINS
    ),
    "exog lags, gap": lambda d, n: cv.var(
        d, 1, exog=every_model.outside(d.index), exog_lags=2, exclude=_gap(d)
    ),
    "time effects, ragged": lambda d, n: _panel(d, time_effects=True),
    "jackknife, ragged": lambda d, n: _panel(d, time_effects=True, jackknife=True),
    "prior, ragged panel": lambda d, n: _panel(d, cv.bvar, time_effects=True, tightness=0.5),
    "cases: periods": lambda d, n: cv.over_time(cv.var(d, 1, exclude=_gap(d)), breaks=d.index[32]),
    "cases: panel's windows": lambda d, n: cv.over_time(
        _panel(d, time_effects=True), window=20, at=d.index[[24, 29]]
    ),
    "cases: kernel": lambda d, n: cv.over_time(
        cv.var(d, 1, exclude=_gap(d)), bandwidth=15, at=d.index[[25, 45]]
    ),
    "cases: units": lambda d, n: cv.each_unit(_panel(d)),
    "cases: regimes": lambda d, n: cv.threshold_var(d, 1, n[0], trim=0.3).regimes,
    "cases: volatility": lambda d, n: cv.over_time(
        cv.bvar(d, 1, volatility="each", **_CHAINS), at=d.index[[10, 50]]
    ),
}


def _middle_date(model):
    dates = one_of(model)._fit.design.sample.index.unique().sort_values()
    return dates[len(dates) // 2]


def _signs(model, names):
    bound = {"shock": "up", "response": names[0], "horizon": 1, "upper": 1e6}
    signs = {"up": {names[0]: 1}}
    return cv.sign_svar(model, signs, bounds=[bound], equation=signs, **FEW | {"draws": 20})


def _instrument(model, names):
    residuals = one_of(model).resid[names[0]]
    return (residuals + np.cos(np.arange(len(residuals)) ** 2) * residuals.std()).rename("z")


def _counterfactual(model, names):
    shocks = getattr(one_of(model), "shock_names", names)
    return cv.counterfactual(model, shocks[0], hold=names[-1], using=shocks[-1], horizon=2, **FEW)


VERBS = every_model.VERBS | {
    "bounds": lambda m, n: cv.irf(_signs(m, n), 2, **FEW),
    "breaks": lambda m, n: cv.irf(cv.over_time(m, breaks=_middle_date(m)), 2, **FEW),
    "connectedness, bands": lambda m, n: cv.connectedness(m, 8, periods=(2, 4)),
    "counterfactual": _counterfactual,
    "each_unit": lambda m, n: cv.irf(cv.each_unit(m), 2, **FEW),
    "history, bands": lambda m, n: cv.historical_decomposition(m, **FEW),
    "kernel": lambda m, n: cv.irf(cv.over_time(m, bandwidth=20, at=_middle_date(m)), 2, **FEW),
    "proxy_svar": lambda m, n: cv.irf(cv.proxy_svar(m, _instrument(m, n), n[0]), 2, **FEW),
    "scenario": lambda m, n: every_model.forecast(m, n, given={n[-1]: [1.0]}),
}


def model_and_names(kind):
    """A model of one kind, and its variables: by role, but for factors."""
    model = MODELS[kind](every_model.data(60), list(NAMES))
    own = one_of(model).names
    return model, sorted(own, key=lambda name: (name in NAMES, name))


def outcomes(kind):
    """The results by verb, and the refusals as ``refusals.txt`` writes them."""
    model, names = model_and_names(kind)
    results, refusals = {}, set()
    for verb, call in VERBS.items():
        try:
            results[verb] = call(model, names)
        except cv.ModelError:
            refusals.add(verb)
        except cv.DataError:
            refusals.add(f"{verb} (DataError)")
    return results, refusals


def written_refusals():
    """The verbs that refuse each kind of model."""
    lines = Path(__file__).with_name("refusals.txt").read_text().splitlines()
    return {
        kind: set(filter(None, verbs.strip().split("; ")))
        for kind, verbs in (line.split(" =") for line in lines)
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore", cv.CausalVarWarning)
    for kind in MODELS:
        _, refusals = outcomes(kind)
        print(f"{kind} = {'; '.join(sorted(refusals))}".strip())
