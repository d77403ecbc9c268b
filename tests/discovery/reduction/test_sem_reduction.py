import numpy as np
import pytest

import causalvar as cv
from cointegrated_support import MARKET, batch_and_plain, market
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore:The instruments are weak")

DATA = market(400)
TRUE = {"q": {"const", "p.l0", "income", "q.l1"}, "p": {"const", "q.l0", "cost", "weather"}}


def regressors(model):
    return {name: set(model.coef.index[model.coef[name] != 0]) for name in model.names}


def test_gets_finds_the_true_equations():
    found = [regressors(cv.gets(cv.sem(market(400, seed), MARKET, lags=3))) for seed in range(20)]
    assert sum(each == TRUE for each in found) >= 14


def test_the_reduced_model_is_the_sem_of_what_is_left(tmp_path):
    general = cv.sem(DATA, MARKET, lags=1, estimator="3sls")
    reduced = cv.gets(general, keep=["const", "p.l1"])
    left = {name: sorted(labels) for name, labels in regressors(reduced).items()}
    assert all("p.l1" in labels for labels in left.values())
    assert_close(reduced.coef, cv.sem(DATA, left, estimator="3sls").coef)
    assert reduced.general == general
    assert len(reduced.log) == reduced.reduction_test.df[0] == reduced.overid.df - 1
    assert reduced.reliability.loc["income"].tolist() == [1, 0]
    cv.save(reduced, tmp_path / "reduced.json")
    assert cv.load(tmp_path / "reduced.json") == reduced


def test_an_insignificant_regressor_stays_if_it_identifies_another_equation():
    general = cv.sem(DATA, {"q": ["p.l0", "income"], "p": ["q.l0", "n1"]})
    assert general.pvalues.loc["n1", "p"] > 0.05
    reduced = cv.gets(general, keep=["const", "p.l0", "q.l0"])
    assert reduced.coef.loc["n1", "p"] != 0
    assert any("identified" in note and "'n1' in 'p'" in note for note in reduced.notes)


@pytest.mark.parametrize("keep", [None, []])
@pytest.mark.parametrize("estimator", ["2sls", "3sls"])
def test_the_search_in_batches_equals_the_plain_one(estimator, keep):
    data = market(60).assign(p=lambda d: d.p - 0.5)
    model = cv.gets(
        cv.sem(data, MARKET, lags=2, estimator=estimator), keep=keep, strategy="liberal"
    )
    assert_close(*batch_and_plain(model, 12))


def test_units_do_not_matter():
    moved = DATA.assign(q=DATA.q + 1e8, p=DATA.p * 1e9, cost=DATA.cost * 1e-9)
    before, after = (cv.gets(cv.sem(data, MARKET, lags=3)) for data in (DATA, moved))
    assert regressors(after) == regressors(before)
    assert after.reliability.drop("const").equals(before.reliability.drop("const"))


def test_enrich_adds_what_was_omitted_and_leaves_the_rest(tmp_path):
    data = market(400, omitted=0.6)
    model = cv.sem(data, MARKET, lags=1)
    enriched = cv.enrich(model, data[["n1", "tax", "n2"]])
    assert enriched.added == {"q": ["tax"], "p": []}
    assert (enriched.joint.df[0], enriched.joint.pvalue < 1e-6) == (6, True)
    direct = cv.sem(data, MARKET | {"q": [*MARKET["q"], "tax"]}, lags=1)
    assert_close(enriched.coef.drop(["n1", "n2"]), direct.coef)
    assert enriched.overid.statistic == pytest.approx(direct.overid.statistic)
    assert np.isfinite(cv.irf(cv.gets(enriched), 2, draws=5, seed=0).lower).all()
    cv.save(enriched, tmp_path / "enriched.json")
    assert cv.load(tmp_path / "enriched.json") == enriched


def test_enrich_stops_at_its_joint_test():
    model = cv.sem(DATA, MARKET, lags=1)
    enriched = cv.enrich(model, DATA[["n1", "n2"]].shift(1)[::-1])
    assert enriched.joint.pvalue > 0.01
    assert_close(enriched.coef.loc[model.coef.index], model.coef)


def test_the_joint_test_of_one_regression_is_its_f_test():
    import statsmodels.api as sm

    fit = sm.OLS(DATA.q, sm.add_constant(DATA[["income", "n1", "n2"]])).fit()
    joint = cv.enrich(cv.sem(DATA, {"q": ["income"]}), DATA[["n1", "n2"]]).joint
    assert joint.pvalue == pytest.approx(fit.f_test("n1 = 0, n2 = 0").pvalue)


def test_enrich_refuses_by_name():
    model = cv.sem(DATA, MARKET)
    with pytest.raises(cv.DataError, match="already has 'cost'"):
        cv.enrich(model, DATA[["cost", "n1"]])
    with pytest.raises(cv.DataError, match="twin"):
        cv.enrich(model, {"twin": 3 * DATA.cost.values})
    with pytest.raises(cv.ModelError, match="needs a SEM"):
        cv.enrich(cv.var(DATA[["q", "p"]], 1), DATA[["n1"]])
