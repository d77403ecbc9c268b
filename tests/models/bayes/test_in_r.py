"""The cross-check of Bayesian VARs, which must also fail when it should."""

import dataclasses

import pandas as pd
import pytest

import causalvar as cv
import causalvar_r
from broken_samples import PANEL
from comparisons.studies.latent_coverage import quarterly
from support import simulated

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

DATA = (20 + simulated(rows=90)).set_axis(pd.period_range("1990-01", periods=90, freq="M"))
MIXED = DATA.assign(
    prices=quarterly(DATA["prices"], "growth"), rate=DATA["rate"].mask(DATA["rate"] > 23)
)
_FIXED = {"tightness": 0.4, "sum_of_coefficients": 2, "single_unit_root": 3, "mean": {"rate": 0}}
_TERMS = {"season": 3, "exog": DATA[["rate"]].add_prefix("x") ** 2, "exclude": "1993-01"}
_TERMS |= {"pandemic": "1996-06", "pandemic_scales": (3, 5, 2, 0.7)}
_SHORT = {"draws": 20, "seed": 1, **_FIXED}
_HOLES = {"aggregate": {"prices": "growth"}, "fill": True}
MODELS = {
    "conjugate": lambda: cv.bvar(DATA, 2, **_FIXED, **_TERMS),
    "panel": lambda: cv.bvar(PANEL, 1, by="unit", tightness=0.4),
    "time effects": lambda: cv.bvar(PANEL, 1, by="unit", time_effects=True),
    "common": lambda: cv.bvar(DATA, 2, volatility="common", tails=5, **_SHORT, **_TERMS),
    "holes": lambda: cv.bvar(MIXED, 2, **_HOLES, **_SHORT, **_TERMS),
    "each": lambda: cv.bvar(MIXED, 1, volatility="each", **_HOLES, **_SHORT),
}


@pytest.mark.parametrize("kind", MODELS)
def test_r_agrees_and_finds_a_planted_error(kind):
    model = MODELS[kind]()
    check = causalvar_r.crosscheck(model)
    assert check.verdict == "passed", check
    assert not check.table["reason"].str.contains("R stops|R gives").any(), check
    wrong = dataclasses.replace(model._fit, coef=model._fit.coef * (1 + 1e-5))
    assert causalvar_r.crosscheck(dataclasses.replace(model, _fit=wrong)).verdict == "failed"
