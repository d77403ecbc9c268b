"""Proxy SVARs and local projections against R's lm, ivreg and sandwich."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
import causalvar_r
from broken_samples import PANEL
from comparisons.studies.instruments import economy

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

DATA, WHOLE = economy(1, 150, f=30)
DATA = DATA * [1.0, 1e4, 1e-3] + [0.0, 1e5, 1.0]
SHORT = WHOLE[40:].mask(np.arange(110) % 9 == 4)
_NOISE = np.random.default_rng(2).standard_normal(len(PANEL))
TWO = pd.DataFrame({"first": SHORT, "second": DATA["output"].diff() / 1e4 + _NOISE[:150]})
LONG = PANEL.assign(z=PANEL["rate"].diff() + _NOISE)
SPAN = "1985-03..1985-07"

MODELS = {
    "whole": lambda: cv.proxy_svar(cv.var(DATA, 2), WHOLE, "rate"),
    "two": lambda: cv.proxy_svar(cv.var(DATA, 2), TWO, ["output", "rate"]),
    "restricted": lambda: cv.proxy_svar(cv.restrict(cv.var(DATA, 1)), SHORT, "rate"),
    "vecm": lambda: cv.proxy_svar(cv.vecm(DATA, 2, rank=2), SHORT, "rate"),
    "excluded": lambda: cv.proxy_svar(cv.var(DATA, 1, exclude=SPAN), SHORT, "rate"),
}
PROJECTIONS = {
    "augmented": {"before": "prices"},
    "no lags": {"lags": 0, "cov": "newey-west", "hac_lags": 2, "exog": WHOLE},
    "one instrument": {"instrument": WHOLE[30:], "cov": "newey-west", "cumulative": ["output"]},
    "two, with holes": {"instrument": TWO, "exclude": SPAN},
    "gaps": {"instrument": SHORT, "cov": "newey-west", "exclude": SPAN},
    "sums over gaps": {"cumulative": True, "exclude": SPAN},
    "panel": {"data": LONG, "by": "unit", "instrument": "z", "cov": "newey-west"},
    "by date": {"data": PANEL, "by": "unit", "cov": "driscoll-kraay"},
}


def _projected(**options):
    return cv.local_projections(
        **{"data": DATA, "impulse": "rate", "horizon": 8, "lags": 1} | options
    )


def _agreeing(check):
    assert check.verdict == "passed", check
    return set(check.table.query("status == 'agrees'")["quantity"])


@pytest.mark.parametrize("kind", MODELS)
def test_a_proxy_svar_agrees(kind):
    agreeing = _agreeing(causalvar_r.crosscheck(MODELS[kind]()))
    assert {"impact", "responses", "first-stage F"} <= agreeing
    assert ({"Wald statistic", "Anderson-Rubin sets on impact"} <= agreeing) == (kind == "whole")


@pytest.mark.parametrize("kind", PROJECTIONS)
def test_projections_agree(kind):
    agreeing = _agreeing(causalvar_r.crosscheck(_projected(**PROJECTIONS[kind])))
    assert {"responses", "standard errors", "rows used"} <= agreeing
    assert ("first-stage F" in agreeing) == ("instrument" in PROJECTIONS[kind])


def test_a_wrong_number_fails():
    result, model = _projected(), MODELS["whole"]()
    wrong = dataclasses.replace(result, stderr=result.stderr * 1.00001)
    assert causalvar_r.crosscheck(wrong).verdict == "failed"
    fit = dataclasses.replace(model._fit, impact=model._fit.impact * 1.00001)
    assert causalvar_r.crosscheck(dataclasses.replace(model, _fit=fit)).verdict == "failed"
