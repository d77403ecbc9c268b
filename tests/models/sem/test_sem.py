import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

import causalvar as cv
from cointegrated_support import MARKET, batch_and_plain, identity_draw, market, r_array, r_frame
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore:The instruments are weak")

DATA = market()
ESTIMATORS = ["2sls", "3sls"]
KLEIN = {
    "consump": ["corpProf.l0", "corpProf.l1", "wages.l0"],
    "invest": ["corpProf.l0", "corpProf.l1", "capitalLag"],
    "privWage": ["gnp.l0", "gnp.l1", "trend"],
}
IDENTITIES = {
    "wages": ["privWage.l0", "govWage"],
    "gnp": ["consump.l0", "invest.l0", "govExp"],
    "corpProf": ["gnp.l0", "taxes", "privWage.l0"],
}


def systemfit(data, formulas, instruments, estimator):
    from rpy2.robjects import r

    r(f"suppressMessages(library(systemfit)); data({data})")
    r(f"fit <- systemfit(list({formulas}), '{estimator.upper()}', ~ {instruments}, {data})")
    return r_frame(data), r_array("coef(summary(fit))")


def assert_agrees(model, equations, theirs):
    ours = [
        [
            table.loc[label, name]
            for table in (model.coef, model.stderr, model.tvalues, model.pvalues)
        ]
        for name, labels in equations.items()
        for label in ["const", *labels]
    ]
    np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=1e-12)


@pytest.mark.r
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_kmenta_agrees_with_systemfit(estimator):
    demand, instruments = "consump ~ price + income", "income + farmPrice + trend"
    formulas = f"{demand}, price ~ consump + farmPrice + trend"
    data, theirs = systemfit("Kmenta", formulas, instruments, estimator)
    equations = {"consump": ["price.l0", "income"], "price": ["consump.l0", "farmPrice", "trend"]}
    model = cv.sem(data, equations, estimator=estimator)
    assert_agrees(model, equations, theirs)


@pytest.mark.r
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_kmenta_with_the_quantity_on_the_left_of_both_equations(estimator):
    formulas = "consump ~ price + income, consump ~ price + farmPrice + trend"
    data, theirs = systemfit("Kmenta", formulas, "income + farmPrice + trend", estimator)
    data = data.assign(demand=data.consump, supply=data.consump)
    equations = {"demand": ["price.l0", "income"], "supply": ["price.l0", "farmPrice", "trend"]}
    model = cv.sem(data, equations, endogenous="price", estimator=estimator)
    assert_agrees(model, equations, theirs)
    with pytest.raises(cv.ModelError, match="same errors"):
        cv.sem(
            data,
            dict.fromkeys(equations, ("price", "income")),
            endogenous="price",
            instruments="trend",
        )


@pytest.mark.r
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_klein_agrees_with_systemfit(estimator):
    data, theirs = systemfit(
        "KleinI",
        "consump ~ corpProf + corpProfLag + wages, invest ~ corpProf + corpProfLag + capitalLag, "
        "privWage ~ gnp + gnpLag + trend",
        "govExp + taxes + govWage + trend + capitalLag + corpProfLag + gnpLag",
        estimator,
    )
    assert_agrees(cv.sem(data, KLEIN | IDENTITIES, estimator=estimator), KLEIN, theirs)
    more = {"endogenous": list(IDENTITIES), "instruments": ["govExp", "taxes", "govWage"]}
    assert_agrees(cv.sem(data, KLEIN, estimator=estimator, **more), KLEIN, theirs)


def ols_resid(y, *columns):
    x = np.column_stack([np.ones(len(y)), *columns])
    return y - x @ np.linalg.lstsq(x, y)[0]


def test_the_tests_have_their_textbook_forms():
    model, d = cv.sem(DATA, MARKET), DATA
    both, everything = d[["q", "p"]].values, d[["income", "cost", "weather"]]
    short, long = ols_resid(both, d.income), ols_resid(both, everything)
    # With supply just identified, the likelihood ratio is Anderson and Rubin's for demand.
    kappa = linalg.eigvalsh(short.T @ short, long.T @ long)[0]
    assert (model.overid.statistic, model.overid.df) == (pytest.approx(200 * np.log(kappa)), 1)
    errors = (d.q - model.coef.q["p.l0"] * d.p - model.coef.q["income"] * d.income).values
    sargan = 200 * (1 - ols_resid(errors, everything).var() / errors.var())
    assert model.overid.parts["Sargan: q"].statistic == pytest.approx(sargan)
    row = model.first_stage.set_index("regressor").loc["p.l0"]
    assert row["F"] == pytest.approx((short[:, 1].var() / long[:, 1].var() - 1) * 196 / 2)
    assert row["partial_r2"] == pytest.approx(1 - long[:, 1].var() / short[:, 1].var())


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_just_identified_system_has_the_reduced_form_of_its_var(estimator):
    equations = {"q": ["p.l0", "income"], "p": ["q.l0", "cost"]}
    model = cv.sem(DATA, equations, lags=2, estimator=estimator, trend="both", season=4)
    var = cv.var(DATA[["q", "p"]], 2, exog=DATA[["income", "cost"]], trend="both", season=4)
    for field in ("lag_matrices", "sigma", "resid", "loglik"):
        assert_close(getattr(model, field), getattr(var, field))
    future = {"income": [1.0, 0.0], "cost": [0.0, 2.0]}
    assert_close(*(cv.forecast(each, 2, exog=future).upper for each in (model, var)))
    assert model.overid is None


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("trend", ["const", "none"])
def test_the_batch_form_equals_the_plain_one(estimator, trend):
    model = cv.sem(DATA, MARKET, lags=2, estimator=estimator, trend=trend)
    assert_close(*batch_and_plain(model))
    if trend == "const":
        assert_close(*identity_draw(model))


@given(st.sampled_from(ESTIMATORS), st.integers(-9, 9), st.permutations(list(DATA)))
def test_units_origin_and_order_do_not_matter(estimator, power, order):
    moved = DATA.assign(q=DATA.q + 1e8, p=DATA.p * 10.0**power, cost=DATA.cost * 1e-9)[order]
    before, after = (cv.sem(data, MARKET, lags=1, estimator=estimator) for data in (DATA, moved))
    slopes = before.tvalues.drop("const")
    assert_close(after.tvalues.loc[slopes.index, before.names], slopes, 1e-6)
    assert after.overid.statistic == pytest.approx(before.overid.statistic, rel=1e-4)


def test_a_named_lag_enters_its_own_equation_only():
    model = cv.sem(DATA, {"q": ["p", "income", "q.l1"], "p": ["q", "cost", "weather.l1"]})
    assert (model.lags, model.nobs) == (1, 199)
    assert model.coef.loc["q.l1", "q"] == pytest.approx(0.4, abs=0.2)
    assert model.coef.loc["q.l1", "p"] == model.coef.loc["p.l1", "q"] == 0


def test_a_wrong_exclusion_is_rejected_and_weak_instruments_warn():
    wrong = {"q": ["p.l0", "n1"], "p": ["cost", "weather", "income"]}
    assert cv.sem(DATA, wrong).overid.pvalue < 1e-6
    with pytest.warns(cv.CausalVarWarning, match="weak for 'p.l0' in 'q'"):
        cv.sem(DATA, {"q": ["p.l0", "income"], "p": ["q.l0", "n1"]})


def test_an_incomplete_system_is_estimated_but_has_no_dynamics(tmp_path):
    model = cv.sem(DATA, {"q": ["p", "income"]}, endogenous="p", instruments=["cost", "weather"])
    whole = cv.sem(DATA, MARKET)
    assert_close(model.coef.q[["const", "p.l0"]], whole.coef.q[["const", "p.l0"]])
    assert model.overid.statistic == pytest.approx(whole.overid.parts["Sargan: q"].statistic)
    with pytest.raises(cv.ModelError, match=r"complete system.*'p\.l0'"):
        cv.irf(model)
    for each in (model, whole):
        cv.save(each, tmp_path / "sem.json")
        assert cv.load(tmp_path / "sem.json") == each


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        ({"q": ["p.l0", "income"], "p": ["q.l0"]}, "'q' is not identified.*order condition"),
        (
            {"q": ["p.l0", "income"], "p": ["q.l0", "income"], "tax": ["cost"]},
            "'q' is not identified.*rank condition",
        ),
        ({"q": ["p.l0"]}, "'p' has no equation"),
        ({"q": ["q.l0"]}, "itself"),
        ({"q": ["incme"]}, "Did you mean 'income'"),
        ({"Q": []}, "Did you mean 'q'"),
        (["q"], "maps each endogenous variable"),
    ],
)
def test_refusals_name_the_cause(equations, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.sem(DATA, equations)


def test_bad_data_are_named():
    with pytest.raises(cv.DataError, match="weather"):
        cv.sem(DATA.assign(weather=2 * DATA.cost), MARKET)
    with pytest.raises(cv.DataError, match="rows"):
        cv.sem(DATA[:6], MARKET, lags=1)
    with pytest.raises(cv.DataError, match="rows"):
        cv.sem(DATA[:6], MARKET, lags=9)
    with pytest.raises(cv.DataError, match="cost"):
        cv.sem(DATA.assign(cost=np.nan), MARKET)
