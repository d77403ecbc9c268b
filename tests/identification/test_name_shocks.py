import numpy as np
import pytest
from statsmodels.tsa.api import VAR

import causalvar as cv
from support import assert_close, simulated

DATA = simulated()
PLAIN = cv.svar(cv.var(DATA, 2), long_run=True)
NAMED = cv.name_shocks(PLAIN, {"rate": "easing"}, anchors={"easing": {"rate": -1}})
FEW = {"draws": 50, "seed": 1, "keep_draws": True}


def test_an_anchor_turns_the_estimate_its_tables_and_every_draw():
    assert NAMED.shock_names == list(NAMED.long_run) == ["output", "prices", "easing"]
    for table in ("impact", "long_run", "b", "shocks"):
        assert_close(getattr(NAMED, table), getattr(PLAIN, table) * [1, 1, -1])
    ours, plain = cv.irf(NAMED, 3, **FEW).draws, cv.irf(PLAIN, 3, **FEW).draws
    assert (ours[:, 0, 2, 2] < 0).all()
    assert_close(np.abs(ours), np.abs(plain))


def test_size_is_measured_on_the_anchor_in_its_direction():
    model = cv.name_shocks(NAMED, anchors={"output": {"prices": 1}})
    sized = cv.irf(model, 1, size={"easing": 0.25, "output": 2}, **FEW)
    assert_close(sized.draws[:, 0, [1, 2], [0, 2]], np.tile([2, -0.25], (50, 1)))
    assert_close(sized.point[0, :, 1], PLAIN.impact["prices"])


def test_shares_and_history_of_a_level_are_those_of_summed_responses():
    model, summed = cv.var(DATA, 2), VAR(DATA.to_numpy()).fit(2).irf(7).orth_cum_effects
    variances = np.square(summed).cumsum(axis=0)
    shares = cv.fevd(model, 8, cumulative="output").point
    assert_close(shares[:, 0], variances[:, 0] / variances[:, 0].sum(axis=1, keepdims=True))
    assert_close(shares[:, 1], cv.fevd(model, 8).point[:, 1])
    history = cv.historical_decomposition(model, cumulative="output")
    assert_close(history.contributions[7, 0], (summed[::-1, 0] * cv.svar(model).shocks[:8]).sum())
    whole = history.baseline["output"] + history.contributions[:, 0].sum(axis=1)
    assert_close(whole, DATA["output"][2:].cumsum())


@pytest.mark.r
def test_an_anchor_mends_the_bands_of_the_canadian_structural_vecm():
    from cointegrated_support import r_frame

    short, long = np.full((2, 4, 4), np.nan)
    short[3, 1], long[0, 1:], long[:, 3] = 0, 0, 0
    system = cv.vecm(
        r_frame("vars::Canada")[["prod", "e", "U", "rw"]], 3, rank=1, trend="restricted_trend"
    )
    model = cv.svar(system, b=short, long_run=long)
    with pytest.warns(cv.CausalVarWarning, match="shock 'U' points the other way.*anchors="):
        cv.irf(model, 4, draws=200, seed=1)
    model = cv.name_shocks(model, {"U": "labour supply"}, anchors={"labour supply": {"rw": 1}})
    responses = cv.irf(model, 4, draws=200, seed=1)
    assert not any("'labour supply' points" in note for note in responses.notes)
    assert responses.lower[0, 3, 2] > 0


@pytest.mark.parametrize(
    ("names", "anchors", "message"),
    [
        ({"ratte": "x"}, None, "no 'ratte'"),
        ({"rate": "prices"}, None, "two shocks would be named 'prices'"),
        (None, {"demand": {"rate": 1}}, "no 'demand'"),
        (None, {"rate": {"gdp": 1}}, "no 'gdp'"),
        (None, {"rate": {"rate": 2}}, "'rate' needs one variable with 1 or -1"),
        (None, {"rate": {"output": 1}}, "'rate' cannot move 'output'"),
    ],
)
def test_what_cannot_be_is_named(names, anchors, message):
    with pytest.raises(cv.ModelError, match=message):
        cv.name_shocks(cv.svar(cv.var(DATA, 2)), names, anchors=anchors)
