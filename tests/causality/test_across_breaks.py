"""Tests of causality and of rank, and the searches, never lag across a gap or between units."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from broken_samples import GAP, PANEL, SPAN, TABLE
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
RUNS = {
    "gap": (TABLE, {"exclude": SPAN}, [TABLE[:"2001Q1"], TABLE["2002Q4":]]),
    "panel": (PANEL, {"by": "unit"}, [unit[TABLE.columns] for _, unit in PANEL.groupby("unit")]),
}


def windows(kind, lags):
    """Each run's rows with these lags beside them, the constants, and each row's run."""
    runs = [pd.concat({j: run.shift(j) for j in lags}, axis=1).dropna() for run in RUNS[kind][2]]
    run = np.repeat(range(len(runs)), [len(each) for each in runs])
    constants = np.eye(len(runs))[run] if kind == "panel" else np.ones((len(run), 1))
    return pd.concat(runs), constants, run


def model_of(kind, lags=2):
    return cv.var(RUNS[kind][0], lags, **RUNS[kind][1])


@pytest.mark.parametrize("kind", RUNS)
def test_granger_and_geweke_are_least_squares_on_whole_windows(kind):
    z, constants, run = windows(kind, range(3))
    x, y = np.hstack([z[1], z[2], constants]), z[0]["output"].to_numpy()
    fit, tested, model = sm.OLS(y, x).fit(), np.eye(x.shape[1])[[2, 5]], model_of(kind)
    small = cv.granger(model, "rate", "output").small_sample
    assert small.pvalue == pytest.approx(fit.f_test(tested).pvalue)
    hac = fit.get_robustcov_results("hac-panel", groups=run, maxlags=4, use_correction=False)
    found = cv.granger(model, "rate", "output", cov="newey-west", hac_lags=4)
    assert found.statistic == pytest.approx(hac.f_test(tested).fvalue)
    without = sm.OLS(y, np.delete(x, [2, 5], axis=1)).fit()
    forward = cv.geweke(model, "rate", "output").measures.at["forward", "estimate"]
    assert forward == pytest.approx(np.log(without.ssr / fit.ssr))


@pytest.mark.parametrize("kind", RUNS)
def test_leads_stay_within_runs(kind):
    z, constants, _ = windows(kind, range(-1, 3))
    x = np.column_stack([z[-1]["output"], z[0][["output", "prices"]], z[1], z[2], constants])
    expected = sm.OLS(z[0]["rate"].to_numpy(), x).fit().pvalues[0]
    assert cv.granger(model_of(kind), "rate", "output", leads=1).pvalue == pytest.approx(expected)


@pytest.mark.parametrize("kind", RUNS)
def test_johansen_has_the_canonical_correlations_of_whole_windows(kind):
    z, constants, _ = windows(kind, range(3))
    short = np.hstack([z[1] - z[2], constants])
    parts = [(z[0] - z[1]).to_numpy(), z[1].to_numpy()]
    change, level = (np.linalg.qr(a - short @ np.linalg.lstsq(short, a)[0])[0] for a in parts)
    data, options, _ = RUNS[kind]
    found = cv.johansen(data, 2, draws=39, seed=1, workers=1, **options)
    assert_close(found.eigenvalues, np.linalg.svd(change.T @ level)[1] ** 2)
    assert found.rank == 3
    full = cv.vecm(data, 2, rank=3, **options)
    assert_close(full.lag_matrices, model_of(kind).lag_matrices)


def test_a_panels_rank_tests_warn_and_its_constants_stay_free():
    with pytest.warns(cv.CausalVarWarning, match="do not hold in a panel"):
        cv.johansen(PANEL, 2, by="unit")
    with pytest.raises(cv.ModelError, match="constant of its own"):
        cv.vecm(PANEL, 2, by="unit", trend="restricted_const")


@pytest.mark.parametrize("options", [{}, {"system": True}, {"joint": True}])
def test_a_search_does_not_depend_on_the_order_of_the_units(options):
    turned = pd.concat(unit for _, unit in list(PANEL.groupby("unit"))[::-1])
    turned["unit"] = turned["unit"].map({"a": "z", "b": "y", "c": "x"})
    first, second = (cv.gets(cv.var(d, 2, by="unit"), **options) for d in (PANEL, turned))
    assert_close(first.lag_matrices, second.lag_matrices)
    lagging = ["autocorrelation", "arch"]
    assert_close(first.general_tests.loc[lagging], second.general_tests.loc[lagging])


def test_values_at_excluded_dates_change_nothing():
    spoilt = TABLE.mask(np.tile(GAP[:, None], 3), 1e6)
    for verb in (cv.gets, cv.restrict, cv.causality_table):
        assert verb(cv.var(spoilt, 2, exclude=SPAN)) == verb(model_of("gap"))


def test_monte_carlo_draws_unbroken_samples_and_refuses_a_panel():
    model = model_of("gap", 1)
    found = cv.monte_carlo(model, cv.restrict(model), nobs=60, draws=3, seed=1, workers=1)
    assert any("no gaps" in note for note in found.notes)
    with pytest.raises(cv.ModelError, match="like is a panel"):
        cv.monte_carlo(model, model_of("panel"), nobs=60)
