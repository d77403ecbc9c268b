import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.dynamics import historical
from causalvar.present.chart import chart_of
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
