import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.models.base import design
from support import assert_close, simulated


@pytest.mark.parametrize(("trend", "theirs"), [("const", "c"), ("both", "ct"), ("none", "n")])
def test_the_fit_equals_statsmodels(trend, theirs):
    data = simulated()
    model, oracle = cv.var(data, 2, trend=trend), VAR(data).fit(2, trend=theirs)
    terms = len(oracle.params) - 6
    for ours, expected in [(model.coef, oracle.params), (model.stderr, oracle.stderr)]:
        assert_close(ours, np.roll(expected, -terms, axis=0), 1e-10)
    assert_close(model.sigma, oracle.sigma_u, 1e-10)
    assert_close(model.resid, oracle.resid, 1e-10)
    assert_close(model.lag_matrices, oracle.coefs, 1e-10)
    assert_close(model.roots, np.sort(1 / np.abs(oracle.roots))[::-1], 1e-10)
    assert model.loglik == pytest.approx(oracle.llf, rel=1e-12)
    assert model.overid is None
    assert model.resid.index.equals(data.index[2:])


def test_weights_give_weighted_least_squares():
    data, weights = simulated(), np.linspace(0.1, 3, 120)
    model = cv.var(data[["rate"]], 1, weights=weights)
    oracle = sm.WLS(data["rate"][1:], data[["rate"]].shift()[1:].assign(c=1), weights[1:]).fit()
    assert_close(model.coef["rate"], oracle.params)
    assert_close(model.pvalues["rate"], oracle.pvalues)
    assert_close(model.resid["rate"], oracle.resid)
    assert model.sigma.iloc[0, 0] == pytest.approx(oracle.scale)
    assert model.loglik == pytest.approx(oracle.llf)


def test_a_sample_factored_in_blocks_gives_the_same_fit(monkeypatch):
    data = simulated(rows=300)
    whole = cv.var(data, 2, trend="both", weights=np.arange(1, 301))
    monkeypatch.setattr(design, "_BLOCK_CELLS", 1)
    in_blocks = cv.var(data, 2, trend="both", weights=np.arange(1, 301))
    assert len(list(in_blocks._fit.design.blocks())) > 5
    assert_close(in_blocks.coef, whole.coef, 1e-12)
    assert_close(in_blocks.resid, whole.resid, 1e-12)


def test_lag_criteria_equal_statsmodels():
    data = simulated()
    ours, oracle = cv.select_lags(data, 5), VAR(data).select_order(5)
    for name, theirs in {"aic": "aic", "hq": "hqic", "sc": "bic", "fpe": "fpe"}.items():
        assert_close(ours.table[name], oracle.ics[theirs][1:], 1e-11)
    assert cv.var(data, "hq", max_lags=5).lags == ours.best["hq"]


def test_white_noise_gets_a_note_and_fits_without_lags():
    data = simulated(np.zeros((1, 3, 3)), rows=200)
    assert "no lags at all" in " ".join(cv.select_lags(data, 4).notes)
    model = cv.var(data, 0)
    assert_close(model.coef.loc["const"], data.mean())
    assert_close(model.sigma, data.cov())


def test_a_short_sample_names_the_most_lags_that_fit():
    data = simulated(rows=16)
    with pytest.raises(cv.DataError, match=r"(?s)16.*3 lags"):
        cv.var(data, 4)
    assert np.isfinite(cv.select_lags(data).table).all(axis=None)


def test_an_explosive_model_warns_with_its_root():
    data = simulated(np.array([[[1.03]]]), np.eye(1), rows=60)
    with pytest.warns(cv.CausalVarWarning, match="explosive") as caught:
        model = cv.var(data, 1)
    slope = np.polyfit(data["y1"][:-1], data["y1"][1:], 1)[0]
    assert f"{slope:.6f}" in str(caught[0].message)
    assert str(caught[0].message) in model.notes
    assert caught[0].filename == __file__


@given(st.permutations(range(3)), st.lists(st.sampled_from([1e-9, 1, 1e9]), min_size=3, max_size=3))
def test_units_and_column_order_leave_t_ratios_alone(order, units):
    data = simulated()
    expected = cv.var(data, 2).tvalues
    changed = cv.var((data * units).iloc[:, order], 2).tvalues
    assert_close(changed.loc[expected.index, expected.columns], expected, 1e-10)


def test_results_are_frozen_and_own_their_data():
    data = simulated()
    model = cv.var(data, 1)
    before = model.to_dict()
    data.iloc[:] = 0
    model.lag_matrices[:] = 0
    model.names.clear()
    with pytest.raises(AttributeError):
        model.loglik = 0
    assert model.to_dict() == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"lags": -1}, "lags must be a whole number"),
        ({"lags": 1.5}, "lags must be a whole number"),
        ({"lags": "bic"}, "'aic', 'hq', 'sc' or 'fpe'"),
        ({"lags": 10**6}, "limit"),
        ({"trend": "c"}, "'const'"),
    ],
)
def test_a_bad_argument_is_named(options, words):
    with pytest.raises(cv.CausalVarError, match=words):
        cv.var(simulated(), **options)
