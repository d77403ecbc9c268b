"""Base R agrees with signs, the largest share and counterfactuals, and catches a planted error."""

import dataclasses

import numpy as np
import pytest

import causalvar as cv
import causalvar_r
from support import simulated

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")]

FEW = {"draws": 20, "seed": 1, "workers": 1}
DATA = simulated() * [1.0, 100.0, 0.01]
VAR = cv.var(DATA, 2)
SIGNS = {"demand": {"output": 1, "prices": 1}, "policy": {"rate": 1}}
BOUNDS = [
    {"shock": "demand", "response": "prices", "horizon": 0, "upper": 150, "per": "output"},
    {"shock": "policy", "response": "rate", "horizon": 2, "lower": 0.002, "cumulative": True},
    {"shock": "demand", "response": "output", "horizon": np.inf, "lower": 0.1},
]
RULE = {"rate": 1, "rate.l1": -0.5, "prices": -1e-4}


def signed():
    return cv.sign_svar(VAR, SIGNS, bounds=BOUNDS, equation={"policy": {"output": 0}}, **FEW)


def exogenous():
    news = dict(zip("xz", np.random.default_rng(1).standard_normal((2, 120)), strict=True))
    model = cv.var(DATA, 1, exog=news, exog_lags=2)
    return cv.irf(model, 4, exog=["z", "x"], size={"x": 2}, cumulative="rate", **FEW)


CHECKED = {
    "signs": signed,
    "max share": lambda: cv.max_share(VAR, "prices", 6, cumulative=True),
    "surprises": lambda: cv.counterfactual(
        VAR, "output", hold=RULE, using="rate", through=3, horizon=6, size=2, **FEW
    ),
    "date 0": lambda: cv.counterfactual(
        signed(), "demand", hold="rate", using="policy", surprises=False, cumulative=True, **FEW
    ),
    "exogenous": exogenous,
}


@pytest.mark.parametrize("kind", CHECKED)
def test_it_passes_and_a_small_error_fails(kind):
    result = CHECKED[kind]()
    found = causalvar_r.crosscheck(result)
    assert found.verdict == "passed", found.table.to_string()
    assert not found.table["reason"].str.contains("R stops").any()
    if isinstance(result, cv.Responses):
        wrong = dataclasses.replace(result, point=result.point * (1 + 1e-5))
    else:
        fit = dataclasses.replace(result._fit, impact=result._fit.impact * (1 + 1e-5))
        wrong = dataclasses.replace(result, _fit=fit)
    assert causalvar_r.crosscheck(wrong).verdict == "failed"


def test_draws_that_break_a_bound_fail(monkeypatch):
    monkeypatch.setattr(
        "causalvar.identification.signs.rotations.floors_of", lambda bounds: np.zeros(len(bounds))
    )
    table = causalvar_r.crosscheck(signed()).table
    assert list(table[table["status"] == "differs"]["quantity"]) == [
        "draws meet their signs, zeros, bounds and equations"
    ]
