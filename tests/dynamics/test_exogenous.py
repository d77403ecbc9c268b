"""Lags of exogenous variables and the responses to them, against statsmodels and forecasts."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from causalvar.core.notes import has_note
from support import assert_close, simulated

DATA = simulated()
NEWS = pd.DataFrame(np.random.default_rng(1).standard_normal((120, 2)), DATA.index, ["oil", "tax"])


def by_statsmodels(data, lags, exog_lags):
    columns = {f"{name}.l{j}": data[name].shift(j) for j in range(1, lags + 1) for name in data}
    columns |= {"const": 1.0} | dict(NEWS.where(data["rate"].notna(), axis=0).items())
    columns |= {f"{n}.l{j}": columns[n].shift(j) for j in range(1, exog_lags + 1) for n in NEWS}
    return sm.OLS(data["rate"], pd.DataFrame(columns), missing="drop").fit()


@pytest.mark.parametrize(("lags", "exog_lags"), [(2, 1), (2, 2), (1, 4), (0, 2)])
@pytest.mark.parametrize("exclude", [None, "2000Q1"])
def test_every_row_with_all_its_lags_is_used_and_none_crosses_a_gap(lags, exog_lags, exclude):
    model = cv.var(DATA, lags, exog=NEWS, exog_lags=exog_lags, exclude=exclude)
    seen = DATA.drop(index=pd.Period(exclude)).reindex(DATA.index) if exclude else DATA
    expected = by_statsmodels(seen, lags, exog_lags)
    assert model.nobs == expected.nobs
    assert list(model.coef.index) == list(expected.params.index)
    assert_close(model.coef["rate"], expected.params)
    assert_close(model.stderr["rate"], expected.bse)


def test_refit_keeps_the_lags_and_never_uses_a_stand_in():
    model = cv.var(DATA, 3, exog=NEWS, exog_lags=3)
    assert_close(cv.refit(model, lags=1).coef["rate"], by_statsmodels(DATA, 1, 3).params)
    assert_close(cv.refit(model, DATA.join(NEWS)).coef, model.coef)


@pytest.mark.parametrize(("lags", "exog_lags"), [(2, 0), (1, 3)])
def test_responses_are_the_difference_of_two_forecasts(lags, exog_lags):
    model = cv.var(DATA, lags, exog=NEWS, exog_lags=exog_lags, trend="both")

    def ahead(tax):
        return cv.forecast(model, 9, exog={"oil": np.ones(9), "tax": tax}).point

    pulse = cv.irf(model, 8, exog=["tax", "oil"], size={"tax": 2}, draws=0)
    assert pulse.shock_names == ["tax", "oil"]
    assert_close(pulse.point[..., 0], ahead(2 * np.eye(9)[0]) - ahead(np.zeros(9)))
    step = cv.irf(cv.svar(model, long_run=True), 8, exog="tax", cumulative=True, draws=0)
    assert_close(step.point[..., 0], ahead(np.ones(9)) - ahead(np.zeros(9)))


def test_a_forecast_takes_the_first_lags_from_the_sample():
    model, earlier = (cv.var(rows, 1, exog=NEWS, exog_lags=2) for rows in (DATA, DATA[:-1]))
    regressors = np.r_[DATA.iloc[-2], 1, NEWS.iloc[-1], NEWS.iloc[-2], NEWS.iloc[-3]]
    assert_close(cv.forecast(earlier, 1, exog=NEWS).point.iloc[0], regressors @ earlier.coef)
    assert_close(model.fitted.iloc[-1], regressors @ model.coef)


def test_history_gives_each_variable_the_part_of_all_its_lags():
    news = NEWS.copy()
    news[:2] = 0
    model = cv.var(DATA, 2, exog=news, exog_lags=2)
    parts, pulse = cv.historical_decomposition(model).exog, cv.irf(model, 117, exog="oil", draws=0)
    assert list(parts) == ["oil", "tax"]
    assert_close(parts["oil"]["rate"], np.convolve(news["oil"][2:], pulse.point[:, 2, 0])[:118])


def test_a_variable_that_the_model_predicts_is_warned_of():
    reacting = NEWS.assign(tax=NEWS["tax"] + DATA["output"].shift().fillna(0))
    model = cv.var(DATA, 2, exog=reacting, exog_lags=1)
    with pytest.warns(cv.CausalVarWarning, match="predict 'tax'"):
        cv.irf(model, exog="tax", draws=0)
    assert not has_note(cv.irf(model, exog="oil", draws=0).notes, "exog_is_predicted")


def test_what_has_no_exogenous_variable_is_refused():
    model = cv.var(DATA, 1, exog=NEWS, exog_lags=1)
    for call, cause in [
        (lambda: cv.var(DATA, 1, exog_lags=1), "there are none"),
        (lambda: cv.var(DATA, 1, exog=NEWS, exog_lags=200), "too few rows"),
        (lambda: cv.irf(cv.var(DATA, 1), exog="oil"), "no exogenous variables"),
        (lambda: cv.irf(model, exog="oil.l1"), "Did you mean 'oil'"),
        (lambda: cv.irf(model, exog="oil", generalised=True), "two kinds of shock"),
    ]:
        with pytest.raises(cv.CausalVarError, match=cause):
            call()
