import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats
from statsmodels.stats import diagnostic
from statsmodels.tsa.api import VAR, VECM

import causalvar as cv
from causalvar.diagnostics import auxiliary
from support import assert_close, simulated

DATA = simulated()
Y = DATA.to_numpy()[2:]
X = np.hstack([DATA.to_numpy()[1:-1], DATA.to_numpy()[:-2], np.ones((118, 1))])
MASK = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1]]) == 1
WEIGHTS = np.linspace(1, 4, 120)
# 2005Q1 among the rows fitted.
BREAK = 58


def every_test(model, at="2005Q1"):
    serial = [cv.serial_test(model, kind=kind) for kind in ("portmanteau", "adjusted", "bg", "es")]
    return [*serial, cv.arch_test(model, 2), cv.chow_test(model, at), cv.normality_test(model)]


def lagged(resid, lags):
    return np.hstack([pd.DataFrame(resid).shift(i + 1).fillna(0) for i in range(lags)])


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_statsmodels_agrees():
    model, theirs = cv.var(DATA, 2), VAR(DATA.to_numpy()).fit(2)
    for ours, expected in [
        (cv.serial_test(model, 10), theirs.test_whiteness(10)),
        (cv.serial_test(model, 10, kind="adjusted"), theirs.test_whiteness(10, adjusted=True)),
        (cv.normality_test(model), theirs.test_normality()),
    ]:
        assert_close([ours.statistic, ours.pvalue], [expected.test_statistic, expected.pvalue])
    single = sm.OLS(Y[:, 2], X).fit()
    part = cv.serial_test(model, 4, kind="bg").rate
    assert_close([part.statistic, part.pvalue], diagnostic.acorr_breusch_godfrey(single, 4)[2:])
    assert cv.arch_test(model, 3).rate.statistic == pytest.approx(
        diagnostic.het_arch(single.resid, 3)[0]
    )


@pytest.mark.parametrize("rank", [1, 2])
def test_a_vecm_has_the_textbook_degrees_of_freedom(rank):
    data = DATA.cumsum()
    expected = VECM(data.to_numpy(), k_ar_diff=1, coint_rank=rank, deterministic="co").fit()
    theirs, ours = expected.test_whiteness(12), cv.serial_test(cv.vecm(data, 2, rank=rank), 12)
    assert ours.df == theirs.df == 9 * 11 - 3 * rank
    assert ours.statistic == pytest.approx(theirs.test_statistic)


def test_weighted_lm_test_is_that_of_the_weighted_rows():
    root = np.sqrt(WEIGHTS[2:, None])
    resid = sm.OLS(Y * root, X * root).fit().resid
    left = sm.OLS(resid, np.hstack([X * root, lagged(resid, 3)])).fit().resid
    expected = 118 * (3 - np.trace(np.linalg.solve(resid.T @ resid, left.T @ left)))
    ours = cv.serial_test(cv.var(DATA, 2, weights=WEIGHTS), 3, kind="bg")
    assert ours.statistic == pytest.approx(expected)


def test_lm_test_of_a_fiml_fit_is_the_score_test():
    model = cv.restrict(cv.var(DATA, 2), mask=MASK, estimator="fiml")
    resid = model.resid.to_numpy()
    stack = linalg.block_diag(*(np.hstack([X[:, used], lagged(resid, 2)]) for used in MASK.T))
    precision = np.kron(np.linalg.inv(resid.T @ resid / 118), np.eye(118))
    score = stack.T @ precision @ resid.T.ravel()
    expected = score @ np.linalg.solve(stack.T @ precision @ stack, score)
    assert cv.serial_test(model, 2, kind="bg").statistic == pytest.approx(expected)


def test_chow_is_wilks_test_of_the_interactions():
    late = (np.arange(118) >= BREAK)[:, None]
    wide = np.hstack([X, X * late])
    expected = sm.MANOVA(Y, wide).mv_test([("break", np.eye(14)[7:])])["break"]["stat"]
    _, df, df2, statistic, _ = expected.loc["Wilks' lambda"]
    ours = cv.chow_test(cv.var(DATA, 2), "2005Q1")
    assert ours.statistic == pytest.approx(statistic)
    assert ours.df == (df, int(df2))
    single = sm.OLS(Y[:, 1], wide).fit().f_test(np.eye(14)[7:])
    assert_close([ours.prices.statistic, ours.prices.pvalue], [single.fvalue, single.pvalue])


def test_chow_of_a_weighted_subset_equation():
    model = cv.restrict(cv.var(DATA, 2, weights=WEIGHTS), mask=MASK)
    own = X[:, MASK[:, 1]]
    wide = np.hstack([own, own * (np.arange(118) >= BREAK)[:, None]])
    expected = sm.WLS(Y[:, 1], wide, WEIGHTS[2:]).fit().f_test(np.eye(6)[3:])
    ours = cv.chow_test(model, "2005Q1")
    assert ours.prices.statistic == pytest.approx(expected.fvalue)
    assert ours.df[0] == MASK.sum()


def test_box_test_is_bartletts_for_one_variable():
    ours = cv.chow_test(cv.var(DATA[["rate"]], 0), "2005Q1")
    before, after = DATA["rate"][:60], DATA["rate"][60:]
    assert ours.covariance.statistic == pytest.approx(stats.bartlett(before, after)[0], rel=1e-4)
    assert ours.pvalue == pytest.approx(stats.ttest_ind(before, after).pvalue)


def test_a_short_regime_gets_the_predictive_test():
    ours = cv.chow_test(cv.var(DATA, 2), "2019Q2")
    whole, early = (sm.OLS(Y[rows, 0], X[rows]).fit().ssr for rows in (slice(None), slice(-3)))
    assert ours.output.df == (3, 108)
    assert ours.output.statistic == pytest.approx((whole / early - 1) * 108 / 3)
    assert "predictive" in ours.notes[0]


def test_the_bootstrap_agrees_with_the_f_test_where_that_holds():
    model = cv.var(simulated(rows=400), 2)
    exact, drawn = (cv.chow_test(model, "2040Q1", draws=draws, seed=3) for draws in (0, 399))
    assert (drawn.statistic, drawn.seed, exact.seed) == (exact.statistic, 3, None)
    np.testing.assert_allclose(drawn.to_frame()["pvalue"], exact.to_frame()["pvalue"], atol=0.1)


def test_a_dummy_in_one_regime_cannot_change():
    strike = pd.DataFrame({"strike": 1.0 * (np.arange(120) == 30)}, DATA.index)
    assert cv.chow_test(cv.var(DATA, 2, exog=strike), "2005Q1").df[0] == 21


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=3), st.permutations(range(3)))
def test_units_levels_and_order_change_nothing(powers, order):
    changed = ((DATA + np.array([1e6, 0, 0])) * 10.0 ** np.array(powers)).iloc[:, order]
    before, after = ([t.statistic for t in every_test(cv.var(d, 2))] for d in (DATA, changed))
    kept = None if list(order) == [0, 1, 2] else -1
    np.testing.assert_allclose(after[:kept], before[:kept], rtol=1e-6)


def test_blocks_of_rows_change_nothing(monkeypatch):
    model = cv.restrict(cv.var(simulated(rows=900), 2))
    before = [test.statistic for test in every_test(model)]
    monkeypatch.setattr(auxiliary, "_BLOCK_CELLS", 1)
    np.testing.assert_allclose([test.statistic for test in every_test(model)], before, rtol=1e-9)


def test_identifying_shocks_changes_no_test():
    model = cv.var(DATA, 2)
    assert every_test(cv.svar(model, parents={"rate": ["output"]})) == every_test(model)


def test_a_variable_may_be_named_like_a_part():
    model = cv.var(DATA.set_axis(["skewness", "covariance", "name"], axis=1), 2)
    assert cv.normality_test(model).skewness.df == 3
    assert cv.normality_test(model).parts["skewness (equation)"].df == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: cv.serial_test(m, 2), "3 or more"),
        (lambda m: cv.serial_test(m, 118), "118 rows"),
        (lambda m: cv.serial_test(m, 40, kind="bg"), "At most 36 lags"),
        (lambda m: cv.serial_test(m, kind="ljung"), "'adjusted'"),
        (lambda m: cv.arch_test(m, 17), "At most 16 lags"),
        (lambda m: cv.chow_test(m, "1990Q3"), "later date"),
        (lambda m: cv.chow_test(m, "2050Q1"), "outside the sample"),
        (lambda m: cv.chow_test(m, "2019Q1", draws=9), "more than 10 rows"),
        (lambda m: cv.chow_test(cv.restrict(m), "2005Q1", draws=9), "without restrictions"),
        (lambda m: cv.normality_test(DATA), "fitted model"),
    ],
)
def test_what_cannot_be_tested_says_why(call, words):
    with pytest.raises(cv.CausalVarError, match=words):
        call(cv.var(DATA, 2))
