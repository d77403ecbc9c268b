import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.dynamics import historical
from causalvar.present.chart import chart_of
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from support import assert_close, simulated

MODELS = {
    "var": lambda data: cv.var(data, 2, trend="both", season=4),
    "no lags": lambda data: cv.var(data, 0),
    "one variable": lambda data: cv.var(data[["rate"]], 2),
    "weighted": lambda data: cv.var(data, 2, weights=np.linspace(1, 9, 120)),
    "over-identified": lambda data: cv.svar(cv.var(data, 2), parents={"output": ["rate"]}),
    "long run": lambda data: cv.svar(cv.var(data, 2), long_run=True),
    "vecm": lambda data: cv.vecm(data, 2, rank=1),
}


@pytest.mark.parametrize("kind", MODELS)
def test_contributions_are_responses_summed_over_past_shocks(kind):
    data = simulated()
    model = MODELS[kind](data)
    found, responses = cv.historical_decomposition(model), cv.irf(model, 120, draws=0).point
    shocks = np.linalg.solve(responses[0], model.resid.T).T
    expected = [
        np.einsum("sij,sj->ij", responses[: t + 1], shocks[t::-1]) for t in range(model.nobs)
    ]
    assert_close(found.contributions, expected)
    assert_close(
        found.baseline + found.contributions.sum(axis=2), data[model.names].iloc[model.lags :]
    )
    assert found.baseline.index.equals(model.resid.index)


def test_the_baseline_is_the_path_without_shocks():
    data = simulated()
    oil = pd.DataFrame({"oil": np.sin(np.arange(120))}, data.index)
    model, path = cv.var(data, 1, exog=oil), [data.iloc[0]]
    for value in oil["oil"].iloc[1:]:
        path.append([*path[-1], 1, value] @ model.coef)
    assert_close(cv.historical_decomposition(model).baseline, path[1:])


def test_runs_of_rows_join_up(monkeypatch):
    model = cv.var(simulated(), 3)
    whole = cv.historical_decomposition(model).contributions
    monkeypatch.setattr(historical, "_BLOCK_CELLS", 4 * 9)
    assert_close(cv.historical_decomposition(model).contributions, whole, 1e-12)


def test_contributions_follow_the_units():
    data, units = simulated(), np.array([1e9, 1, 1e-9])
    before, after = (cv.historical_decomposition(cv.var(each, 2)) for each in (data, data * units))
    assert_close(after.contributions / units[:, None], before.contributions)


def test_only_an_assumed_order_gets_a_note():
    model = cv.var(simulated(), 2)
    assert "assumed" in cv.historical_decomposition(model).notes[0]
    assert "assumed" not in repr(cv.historical_decomposition(cv.svar(model, long_run=True)))


def test_it_tabulates_draws_and_survives_saving(tmp_path):
    found = cv.historical_decomposition(cv.var(simulated(), 2))
    frame = found.to_frame(shock="rate", response="prices")
    assert_close(frame["contribution"], found.contributions[:, 1, 2])
    *stacked, _, total = (
        chart_of(found, response="rate", start="2000Q1", end="2004Q4").panels[0].marks
    )
    assert (total.x[0], len(total.x)) == (2000, 20)
    assert_close(stacked[2].upper + stacked[-1].lower, total.y)
    assert len(found.plot().axes) == 3
    cv.save(found, tmp_path / "saved.json")
    assert cv.load(tmp_path / "saved.json") == found
    assert "rate shock" in repr(found)


def _instrumented(data):
    model = cv.var(data, 2)
    noise = np.random.default_rng(0).standard_normal(model.nobs)
    return cv.proxy_svar(model, model.resid["rate"] + 0.3 * noise, "rate")


BANDED = {
    "var": MODELS["var"],
    "long run": MODELS["long run"],
    "vecm": MODELS["vecm"],
    "gap": lambda data: cv.var(data, 2, exclude="2000Q1"),
    "prior": lambda data: cv.bvar(data, 2),
    "instrument": _instrumented,
    "max share": lambda data: cv.max_share(cv.var(data, 2), "rate", 8),
    "signs": lambda data: cv.sign_svar(cv.var(data, 2), {"s": {"rate": 1}}, draws=100, seed=2),
}


@pytest.mark.parametrize("kind", BANDED)
def test_bands_are_of_the_real_data_under_each_draw_of_the_parameters(kind):
    model = BANDED[kind](data := simulated())
    options = {"seed": 1, "workers": 1}
    found = cv.historical_decomposition(model, draws=101, level=0.8, cumulative="rate", **options)
    draws = source_of(model, settings_for(model.nobs, 101, **options)).sampler(0, 101)
    terms = model._fit.design.sample.terms(2, 4) @ draws.term_coefficients()
    lagged = sum(data.to_numpy()[2 - j : 4 - j] @ draws.lag_matrices[:, j - 1].mT for j in (1, 2))
    impact = draws.orthogonal_impact[..., :1]
    shocks = (data.to_numpy()[2:4] - terms - lagged) @ np.linalg.solve(draws.sigma, impact)
    first = impact * shocks[:, :1]
    second = impact * shocks[:, 1:] + draws.lag_matrices[:, 0] @ first
    second[:, 2] += first[:, 2]
    ends = np.quantile(second[..., 0], [0.1, 0.9], axis=0)
    assert_close([found.lower[1, :, 0], found.upper[1, :, 0]], ends)
    assert_close(chart_of(found, split=True).panels[0].marks[0].lower[:2], found.lower[:2, 0, 0])


def test_the_bands_of_any_order_hold_those_of_each_order():
    model, options = cv.var(simulated(), 1), {"draws": 40, "seed": 1, "workers": 1}
    every = cv.historical_decomposition(cv.any_order(model), **options)
    for order in (model.names, model.names[::-1]):
        one = cv.historical_decomposition(cv.svar(model, order=order), **options)
        assert (every.lower <= one.lower + 1e-9).all()
        assert (one.upper <= every.upper + 1e-9).all()
    only = cv.any_order(model, tiers=[[name] for name in order])
    assert_close(cv.historical_decomposition(only, **options).upper, one.upper)


def test_a_level_without_draws_is_not_passed_over():
    with pytest.warns(cv.CausalVarWarning, match="Give draws"):
        assert cv.historical_decomposition(cv.var(simulated(), 1), level=0.9).lower is None
