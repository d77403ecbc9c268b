"""The cross-check of panels agrees with R, and notices a planted error."""

import dataclasses

import numpy as np
import pytest

import causalvar as cv
from causalvar_r.checks import panels
from causalvar_r.checks.comparison import ComparisonTable
from comparisons.studies.panels import NAMES, Truth, fitted

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

RAGGED, SHARED = Truth(6, 30, ragged=True), Truth(20, 30, 0.6, unequal=True)
MODELS = {
    "time effects": lambda: fitted(RAGGED, 0, time_effects=True),
    "jackknife": lambda: fitted(RAGGED, 0, jackknife=True, trend="both"),
    "by date": lambda: cv.svar(fitted(SHARED, 0), order=NAMES),
    "both": lambda: cv.restrict(fitted(SHARED, 0, time_effects=True, weights=np.arange(600) + 99)),
}


def statuses(model):
    comparison = ComparisonTable()
    panels.check(comparison, model)
    return comparison.table().set_index("quantity").status


@pytest.mark.parametrize("kind", MODELS)
def test_r_agrees_until_an_error_is_planted(kind):
    model = MODELS[kind]()
    assert panels.applies(model)
    found = statuses(model).drop(["bands", *(["standard errors"] if kind == "jackknife" else [])])
    assert (found == "agrees").all()
    coef = model._fit.coef.copy()
    coef[0, 0] += 1e-5
    wrong = dataclasses.replace(model, _fit=dataclasses.replace(model._fit, coef=coef))
    assert statuses(wrong)["coefficients"] != "agrees"
