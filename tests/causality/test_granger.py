import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import causalvar as cv
from causalvar.causality import equations
from causalvar.causality.hypotheses import lags_are_zero
from causalvar.core import seeds
from causalvar.models.base import design
from causalvar.models.base.covariance import COVARIANCES
from support import assert_close, simulated

CHAIN = np.array([[[0.5, 0.0, 0.0], [0.5, 0.4, 0.0], [0.0, 0.5, 0.3]]])
CHAIN_MASK = [[1, 1, 0], [0, 1, 1], [0, 0, 1], [1, 1, 1]]


def regressors(data, lags):
    columns = {f"{name}.l{j}": data[name].shift(j) for j in range(1, lags + 1) for name in data}
    return pd.DataFrame(columns).assign(const=1.0).iloc[lags:]


@pytest.mark.r
@pytest.mark.parametrize(
    ("trend", "season", "cause"),
    [("const", None, ["e"]), ("both", 4, ["prod", "U"]), ("none", None, ["rw"])],
)
def test_both_tests_agree_with_vars(trend, season, cause):
    from rpy2.robjects import r

    data = pd.DataFrame(np.array(r("vars::Canada")), columns=["e", "prod", "rw", "U"])
    model = cv.var(data, 2, trend=trend, season=season)
    r(f"fit <- vars::VAR(vars::Canada, p = 2, type = '{trend}', season = {season or 'NULL'})")
    asked = f"vars::causality(fit, cause = c{(*cause,)!r}".replace(",)", ")")
    for cov in COVARIANCES:
        robust = f", vcov. = function(x) sandwich::vcovHC(x, type = '{cov.upper()}')"
        theirs = r(
            f"with({asked}{robust * (cov != 'classic')})$Granger, c(statistic, parameter, p.value))"
        )
        ours = cv.granger(model, cause, cov=cov)
        # R's sandwich solves normal equations in the raw levels.
        tolerance = 1e-9 if cov == "classic" else 1e-6
        assert [ours.statistic, *ours.df] == pytest.approx(list(theirs)[:3], rel=tolerance)
        assert ours.pvalue == pytest.approx(theirs[3], abs=tolerance)
    theirs = r(f"with({asked})$Instant, c(statistic, parameter))")
    ours = cv.instantaneous(model, cause)
    assert [ours.statistic, ours.df] == pytest.approx(list(theirs), rel=1e-9)


def test_a_chosen_effect_agrees_with_statsmodels():
    data = simulated()
    theirs = sm.tsa.VAR(data.to_numpy()).fit(2).test_causality([0], [1, 2])
    ours = cv.granger(cv.var(data, 2), ["prices", "rate"], "output")
    assert (ours.statistic, ours.pvalue) == pytest.approx((theirs.test_statistic, theirs.pvalue))
    assert ours.df == theirs.df


@pytest.mark.parametrize("cov", COVARIANCES)
@pytest.mark.parametrize("dropped", [[], ["rate.l2", "output.l2"], ["const"]])
def test_a_weighted_subset_equation_agrees_with_statsmodels(cov, dropped):
    data, weights = simulated(), np.linspace(0.5, 3, 120)
    model = cv.var(data, 2, weights=weights)
    if dropped:
        mask = pd.DataFrame(1, model.coef.index, model.names)
        mask.loc[dropped, "prices"] = 0
        model = cv.restrict(model, mask=mask)
    root = np.sqrt(weights[2:])
    x = regressors(data, 2).drop(columns=dropped).mul(root, axis=0)
    fitted = sm.OLS(data["prices"].iloc[2:] * root, x).fit(
        cov_type="nonrobust" if cov == "classic" else cov.upper()
    )
    tested = np.eye(x.shape[1])[x.columns.isin(["rate.l1", "rate.l2"])]
    ours = cv.granger(model, "rate", "prices", cov=cov)
    assert ours.statistic == pytest.approx(fitted.f_test(tested).fvalue, rel=1e-9)
    assert ours.df[0] == len(tested)


def test_extra_lags_are_fitted_but_not_tested():
    data = simulated().cumsum()
    x = regressors(data, 3)
    theirs = sm.OLS(data["output"].iloc[3:], x).fit().f_test(np.eye(10)[[2, 5]])
    ours = cv.granger(cv.var(data, 2), "rate", "output", extra_lags=1)
    assert ours.statistic == pytest.approx(theirs.fvalue, rel=1e-8)
    assert ours.df == (2, 3 * (117 - 10))
    assert not ours.notes
    assert "extra_lags=1" in cv.granger(cv.var(data, 2), "rate").notes[0]


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=3), st.permutations(range(3)))
def test_units_and_column_order_do_not_matter(powers, order):
    data = simulated()

    def numbers(data):
        model = cv.var(data, 2)
        robust = cv.granger(model, "rate", cov="hc3", draws=49, seed=1, workers=1)
        plain = cv.granger(model, "rate"), cv.instantaneous(model, "rate")
        return [robust.statistic, robust.pvalue, *(test.statistic for test in plain)]

    moved = (data + np.array([1e6, 0, 0])) * 10.0 ** np.array(powers)
    assert numbers(moved.iloc[:, order]) == pytest.approx(numbers(data), rel=1e-7)


@pytest.mark.parametrize("cov", ["classic", "hc2"])
def test_a_wild_draw_is_the_test_on_flipped_residuals_of_the_null(cov):
    data = simulated()
    fit, x = cv.var(data, 2)._fit, regressors(data, 2)
    kept = np.ones((7, 3), bool)
    kept[[0, 5], 1] = False
    job = equations.EquationsUnderTest(
        design=fit.design,
        kept=kept,
        effects=[0, 1],
        contrasts=lags_are_zero(fit.design, [2], 2).contrasts,
        cov=cov,
        seed=4,
    )
    signs = np.where(seeds.uniforms(4, 0, 3, 1, 118)[0] < 0.5, -1, 1)
    tested, estimates, maps, errors, scores = x.columns.str.startswith("rate"), [], [], [], []
    for i in (0, 1):
        null = sm.OLS(data.iloc[2:, i], x.loc[:, kept[:, i] & ~tested]).fit()
        full = sm.OLS(null.fittedvalues + signs * null.resid, x.loc[:, kept[:, i]]).fit()
        own = np.linalg.pinv(full.model.exog)[tested[kept[:, i]]]
        estimates += list(full.params[tested[kept[:, i]]])
        maps += list(own)
        errors += [full.resid / np.sqrt(full.df_resid)] * len(own)
        scores += list(
            own * full.resid.to_numpy() / np.sqrt(1 - full.get_influence().hat_matrix_diag)
        )
    classic = np.inner(maps, maps) * np.inner(errors, errors)
    covariance = classic if cov == "classic" else np.inner(scores, scores)
    assert job(2, 3)[1] == pytest.approx(estimates @ np.linalg.solve(covariance, estimates))


def test_the_wild_pvalue_depends_on_the_seed_alone_and_is_never_zero():
    model = cv.var(simulated(), 2)
    one, three = (cv.granger(model, "rate", draws=4999, seed=3, workers=n) for n in (1, 3))
    assert one == three
    assert one.seed == 3
    assert one.pvalue == pytest.approx(cv.granger(model, "rate", cov="hc3").pvalue, abs=0.02)
    assert cv.granger(cv.var(simulated(CHAIN), 1), "output", draws=99).pvalue == 0.01


def test_rows_taken_in_blocks_give_the_same_test(monkeypatch):
    def test():
        return cv.granger(cv.var(simulated(), 2), "rate", cov="hc3", draws=99, seed=0)

    whole = test()
    monkeypatch.setattr(design, "_BLOCK_CELLS", 1)
    monkeypatch.setattr(equations, "_CELLS", 1)
    assert (test().statistic, test().pvalue) == pytest.approx((whole.statistic, whole.pvalue))


def test_a_row_with_its_own_dummy_is_ignored_by_hc3():
    data = simulated()
    strike = pd.DataFrame({"strike": 1.0 * (np.arange(120) == 50)}, data.index)
    rest = regressors(data, 2).drop(data.index[50])
    theirs = sm.OLS(data["output"][rest.index], rest).fit(cov_type="HC3").f_test(np.eye(7)[[2, 5]])
    ours = cv.granger(cv.var(data, 2, exog=strike), "rate", "output", cov="hc3")
    assert ours.statistic == pytest.approx(theirs.fvalue)


@pytest.mark.parametrize("estimator", ["ols", "egls", "fiml"])
def test_a_subset_model_is_tested_on_what_is_left(estimator):
    full = cv.var(simulated(CHAIN, names=list("xyz")), 1)
    model = cv.restrict(full, mask=CHAIN_MASK, estimator=estimator)
    test = cv.granger(model, "x")
    assert test.df[0] == 1
    assert test.statistic == pytest.approx(model.tvalues.loc["x.l1", "y"] ** 2, rel=1e-6)
    with pytest.raises(cv.ModelError, match="nothing left to test"):
        cv.granger(model, "z")
    with pytest.raises(cv.ModelError, match="restrictions"):
        cv.granger(model, "x", extra_lags=1)
    assert any("OLS" in note for note in cv.granger(model, "x", cov="hc1").notes) == (
        estimator != "ols"
    )


def test_one_lag_that_spreads_within_the_period_is_one_restriction():
    lags = np.array([[[0.5, 0, 0], [0.5, 0.4, 0], [0.4, 0.32, 0.4]]])
    impact = np.array([[1, 0, 0], [0, 1, 0], [0, 0.8, 1.0]])
    data = simulated(lags, impact, rows=600, names=list("xyz"))
    model = cv.gets(cv.svar(cv.var(data, 1)))
    assert list(model.coef.loc["x.l1"] != 0) == [True, True, False]
    assert model.parents["z"] == ["y"]
    test = cv.granger(model, "x")
    assert test.df[0] == 1
    assert test.statistic == pytest.approx(model.tvalues.loc["x.l1", "y"] ** 2, rel=0.2)
    assert cv.granger(model, "x", "z").pvalue < 1e-6
    assert any("after a search" in note for note in test.notes)


def test_identifying_the_shocks_changes_neither_test():
    model = cv.var(simulated(), 2)
    structural = cv.svar(model, parents={"rate": ["output"]})
    assert cv.granger(structural, "rate") == cv.granger(model, "rate")
    assert cv.instantaneous(structural, "rate") == cv.instantaneous(model, "rate")


def test_one_pair_of_errors_is_tested_by_their_correlation():
    model = cv.var(simulated(), 2)
    square = model.resid.corr().loc["rate", "output"] ** 2
    test = cv.instantaneous(model, "rate", "output")
    assert test.statistic == pytest.approx(118 * square / (1 + square))
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, 1))


def cointegrated(rows=200):
    matrix = np.eye(3) + np.outer([0, -0.3, 0], [-1, 1, 0])
    return simulated(matrix[None], rows=rows, names=list("xyz"), seed=2)


def test_a_vecm_sees_a_cause_that_acts_only_through_the_relation():
    model = cv.vecm(cointegrated(), 1, rank=1)
    assert cv.granger(model, "x", "y").pvalue < 1e-6
    assert cv.granger(model, "x", "y", draws=199, seed=0).pvalue < 0.01
    # y adjusts strongly, so a test of its alpha alone would blame z, which is not in the relation.
    assert cv.granger(model, "z", "y").pvalue > 0.05
    assert cv.granger(model, "y", "x").pvalue > 0.05


def test_a_vecm_of_no_rank_or_of_full_rank_is_tested_as_its_var():
    data = cointegrated()
    for rank, plain in ((0, cv.var(data.diff().dropna(), 2)), (3, cv.var(data, 3))):
        ours, theirs = cv.granger(cv.vecm(data, 3, rank=rank), "z"), cv.granger(plain, "z")
        assert (ours.statistic, *ours.df) == pytest.approx((theirs.statistic, *theirs.df))


def test_a_vecm_with_an_extra_lag_is_tested_in_levels():
    data = cointegrated()
    theirs = sm.OLS(data["y"].iloc[3:], regressors(data, 3)).fit().f_test(np.eye(10)[[0, 3]])
    ours = cv.granger(cv.vecm(data, 2, rank=1), "x", "y", extra_lags=1)
    assert ours.statistic == pytest.approx(theirs.fvalue)


def test_in_a_vecm_a_cause_that_is_in_the_relation_is_tested_by_alpha_and_gamma():
    data = cointegrated()
    model = cv.vecm(data, 2, rank=1)
    changes = data.diff()
    x = regressors(changes, 1).assign(relation=(data @ model.beta).shift().iloc[:, 0]).dropna()
    theirs = sm.OLS(changes["x"].iloc[2:], x).fit().f_test(np.eye(5)[[1, 4]])
    assert cv.granger(model, "y", "x").statistic == pytest.approx(theirs.fvalue)
    exogenous = cv.vecm(data, 2, rank=1, alpha=[[0], [np.nan], [np.nan]])
    test = cv.granger(exogenous, "y", "x")
    assert test.df[0] == 1
    assert test.statistic == pytest.approx(exogenous.tvalues.loc["y.dl1", "x"] ** 2, rel=0.05)


def test_an_exactly_identified_sem_is_tested_as_its_reduced_form():
    rng = np.random.default_rng(0)
    data = simulated(CHAIN[:, :2, :2], np.eye(2), rows=300, names=["q", "p"])
    shifts = pd.DataFrame(rng.normal(size=(300, 2)), data.index, ["income", "cost"])
    data += shifts.to_numpy() @ [[1, 1], [-1, 1]]
    model = cv.sem(data.join(shifts), {"q": ["p.l0", "income"], "p": ["q.l0", "cost"]}, lags=1)
    ours, theirs = (cv.granger(each, "q") for each in (model, cv.var(data, 1, exog=shifts)))
    assert (ours.statistic, *ours.df) == pytest.approx((theirs.statistic, *theirs.df))


@pytest.mark.parametrize("trend", ["const", "restricted_const", "restricted_trend"])
@pytest.mark.parametrize("cause", ["z", ["z", "y"]])
def test_the_test_in_a_vecm_does_not_depend_on_units_or_order(trend, cause):
    data = cointegrated()
    tests = [
        cv.granger(cv.vecm(each, 2, rank=2, trend=trend), cause)
        for each in (data, (data * [1e9, 1e-9, 1]).iloc[:, [2, 1, 0]])
    ]
    assert_close(*((test.statistic, test.df[0]) for test in tests), 1e-6)


def test_what_a_vecm_imposes_is_not_tested():
    model = cv.vecm(cointegrated(), 1, rank=1, beta=[[1], [-1], [0]])
    with pytest.raises(cv.ModelError, match="nothing left"):
        cv.granger(model, "z")


@pytest.mark.parametrize("verb", [cv.granger, cv.instantaneous, cv.geweke])
@pytest.mark.parametrize(
    ("cause", "effect", "words"),
    [
        ("rates", None, "Did you mean 'rate'"),
        (["rate", "output"], "rate", "overlap.*'rate'"),
        (["output", "prices", "rate"], None, "every variable"),
        ([], None, "cause names no"),
        ("rate", [], "effect names no"),
    ],
)
def test_bad_groups_are_refused_by_name(verb, cause, effect, words):
    with pytest.raises(cv.ModelError, match=words):
        verb(cv.var(simulated(), 1), cause, effect)


@pytest.mark.parametrize(
    "verb", [cv.granger, cv.geweke, lambda model, _: cv.causality_table(model)]
)
def test_a_model_that_cannot_answer_says_why(verb):
    data = simulated()
    for model, words in [
        (cv.var(data, 0), "lags"),
        (cv.var(data[["rate"]], 2), "second variable"),
        (data, "fitted model"),
    ]:
        with pytest.raises(cv.ModelError, match=words):
            verb(model, "rate")


def test_a_robust_covariance_needs_more_rows_than_coefficients():
    model = cv.var(np.random.default_rng(0).normal(size=(36, 10)), 2)
    with pytest.raises(cv.ModelError, match="50 coefficients from 34 rows"):
        cv.granger(model, model.names[:5], cov="hc0")
