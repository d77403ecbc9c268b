import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.core import seeds
from causalvar.diagnostics.breaks import BreakJob, search_break
from causalvar.present.chart import chart_of
from support import LAGS, simulated

DATA = simulated()


def likelihood_ratio(values, row):
    x, y = np.hstack([values[:-1], np.ones((len(values) - 1, 1))]), values[1:]

    def cross(rows):
        resid = y[rows] - x[rows] @ np.linalg.lstsq(x[rows], y[rows])[0]
        return resid.T @ resid

    apart = cross(slice(row)) + cross(slice(row, None))
    return len(y) * np.log(np.linalg.det(cross(slice(None))) / np.linalg.det(apart))


def test_a_break_is_found_and_dated_as_by_brute_force():
    data = simulated(LAGS[:1], rows=300)
    data.iloc[187:] = simulated(-LAGS[:1], rows=300, seed=1).iloc[187:]
    found = cv.diagnose(cv.var(data, 1), draws=99, seed=0)
    best = max(range(45, 255), key=lambda row: likelihood_ratio(data.to_numpy(), row))
    assert found.break_date == data.index[best + 1]
    assert abs(best + 1 - 187) <= 3
    assert str(found.break_date) in found.advice["break"]
    assert found.table.set_index("test").loc["break", "pvalue"] == 0.01


def test_a_draw_is_the_search_on_a_rebuilt_sample():
    model, dates = cv.var(DATA, 1), np.array([30, 60, 90])
    signs = np.where(seeds.uniforms(5, 0, 2, 1, 119)[0] < 0.5, -1, 1)
    values, coef = DATA.to_numpy().copy(), model.coef.to_numpy()
    for t, error in enumerate(model.resid.to_numpy() * signs[:, None]):
        values[t + 1] = values[t] @ coef[:3] + coef[3] + error
    drawn = BreakJob(fit=model._fit, candidates=dates, seed=5)(0, 3)[2, 0]
    assert drawn == pytest.approx(max(likelihood_ratio(values, row) for row in dates))


def test_without_draws_the_bound_is_near_or_above_the_bootstrap():
    fits = [cv.var(simulated(seed=seed), 2)._fit for seed in range(6)]
    bound, drawn = (
        np.array([search_break(f, n, 0, 1, False).pvalues for f in fits]) for n in (0, 99)
    )
    assert (bound > drawn - 0.05).all()
    assert bound.min() < 1


def test_the_table_holds_the_single_tests():
    model = cv.var(DATA, 2)
    found = cv.diagnose(model, by="equation", draws=0)
    table = found.table.set_index(["equation", "test"])["pvalue"]
    assert table["(system)", "autocorrelation"] == cv.serial_test(model, kind="es").pvalue
    assert table["(system)", "ARCH"] == cv.arch_test(model).pvalue
    assert table["rate", "normality"] == cv.normality_test(model).rate.pvalue
    assert found.seed is None


def test_an_outlier_is_dated_and_advised_on():
    data = DATA.copy()
    data.loc["2010Q3", "prices"] += 9
    found = cv.diagnose(cv.var(data, 2), draws=0)
    assert tuple(found.outliers.iloc[0, :2]) == (pd.Period("2010Q3"), "prices")
    assert "2010Q3" in found.advice["normality"]
    assert set(found.advice) == set(found.table["test"][found.table["rejected"]])


def test_too_few_lags_are_advised_on():
    assert "lags=1" in cv.diagnose(cv.var(DATA, 0), draws=0).advice["autocorrelation"]


def test_a_short_sample_loses_only_what_cannot_be_run():
    found = cv.diagnose(cv.var(DATA[:16], 2))
    assert list(found.skipped) == ["portmanteau", "break"]
    assert "too few rows" in found.notes[-1]
    assert len(found.table) == 3
    assert found.table["pvalue"].notna().all()


def test_units_order_and_workers_change_nothing():
    changed = (DATA * [1e9, 1e-9, 1] + [0, 0, 1e8]).iloc[:, ::-1]
    before, after = (
        cv.diagnose(cv.var(data, 2), draws=39, seed=0, workers=workers).table.set_index("test")
        for data, workers in [(DATA, 1), (changed, 3)]
    )
    np.testing.assert_allclose(*(t["pvalue"].drop("normality") for t in (before, after)), rtol=1e-5)


NAMED = DATA.set_axis(["const", "{Δπ 物価}", "<b>$x_1$"], axis=1).reset_index(drop=True)
MODELS = {
    "one variable, no lags": lambda: cv.var(DATA[["rate"]], 0),
    "odd names, no dates": lambda: cv.var(NAMED, 0),
    "all terms": lambda: cv.var(
        DATA.iloc[:, :2], 1, trend="both", season=4, exog=DATA[["rate"]], weights=np.arange(1, 121)
    ),
    "an empty equation": lambda: cv.restrict(
        cv.var(DATA, 1), mask=[[1, 0, 1]] * 4, estimator="egls"
    ),
    "structural subset": lambda: cv.restrict(cv.svar(cv.var(DATA, 2))),
    "volatility": lambda: cv.svar(cv.var(DATA, 1), volatility="2005Q1"),
    "VECM": lambda: cv.vecm(DATA.cumsum(), 2, rank=1, trend="restricted_trend"),
    "SEM": lambda: cv.sem(DATA, {"output": ["prices.l0"], "prices": ["rate"]}, lags=1),
}


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
@pytest.mark.parametrize("make", MODELS.values(), ids=MODELS)
def test_every_kind_of_model_is_diagnosed_drawn_and_saved(make, tmp_path):
    model = make()
    found, paths = cv.diagnose(model, by="equation", draws=19, seed=0), cv.stability(model)
    assert not found.skipped
    for result in (found, paths, cv.chow_test(model, model.resid.index[60])):
        assert result.to_frame()["pvalue"].between(0, 1).all()
        assert all(name in repr(found) for name in model.names)
        cv.save(result, tmp_path / "result.json")
        assert cv.load(tmp_path / "result.json") == result
    assert len(chart_of(found).panels) == 2 * len(model.names)
    assert len(chart_of(paths).panels) == 3 * len(model.names)
