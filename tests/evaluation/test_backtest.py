"""Backtests against fits made by hand at each origin, and their test against statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import causalvar as cv
from broken_samples import PANEL, TABLE
from causalvar.evaluation.backtest.accuracy import diebold_mariano
from causalvar.present.chart import chart_of
from comparisons.studies import forecasts

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

DATA = TABLE.iloc[:70]


def test_the_table_scores_fits_made_by_hand():
    models = {"short": cv.var(DATA, 1), "long": cv.var(DATA[["rate", "output"]], 4, season=4)}
    result = cv.backtest(models, 2, start="1993Q4", window=41, level=0.5)
    errors, inside = {}, {}
    for name, model in models.items():
        for last in range(55, 68):
            rows = DATA[model.names].iloc[last - 40 : last + 1]
            fit = cv.var(rows, model.lags, season=4 if name == "long" else None)
            ahead, actual = cv.forecast(fit, 2, level=0.5), DATA["rate"].iloc[last + 2]
            errors.setdefault(name, []).append(actual - ahead.point["rate"].iloc[1])
            inside[last] = ahead.lower["rate"].iloc[1] <= actual <= ahead.upper["rate"].iloc[1]
    short, long = np.square(list(errors.values()))
    row = result.table.query("model == 'long' and variable == 'rate' and step == 2").iloc[0]
    expected = [np.sqrt(long.mean()), np.sqrt(long.mean() / short.mean())]
    expected += [diebold_mariano(long - short, 2), np.mean(list(inside.values())), 13]
    assert_allclose(
        row[["rmse", "relative", "pvalue", "coverage", "count"]].astype(float), expected
    )
    assert [panel.title for panel in chart_of(result).panels] == list(DATA)


def test_later_data_change_no_forecast():
    def made_by(data):
        plain = cv.var(data, 2)
        models = {
            "chosen lags": cv.var(data, max_lags=4),
            "gets": cv.gets(plain),
            "prior": cv.bvar(data, 2, pandemic="1996Q4", single_unit_root=False),
            "found": cv.discover(plain),
            "chosen rank": cv.vecm(data, 2),
        }
        return models, cv.backtest(models, 2, start="1996Q2").forecasts

    other = DATA.copy()
    other.iloc[-4:] += np.array([[300, -80, 50], [0, 250, 9], [-90, 0, 400], [30, 5, -70]])
    (models, ours), (changed, theirs) = made_by(DATA), made_by(other)
    assert models["chosen lags"].lags != changed["chosen lags"].lags
    assert models["chosen rank"].rank != changed["chosen rank"].rank
    early, made = ours["origin"] <= "1996Q2", ["point", "lower", "upper"]
    assert early.any()
    assert_allclose(ours.loc[early, made], theirs.loc[early, made], rtol=1e-12)
    assert not np.isclose(ours.loc[~early, "point"], theirs.loc[~early, "point"]).all()


def test_an_svar_forecasts_as_its_var_does():
    model = cv.var(DATA, 1)
    models = {"var": model, "svar": cv.svar(model, long_run=True)}
    table = cv.backtest(models, 1, start="1995Q4").table
    assert_allclose(table[["relative", "pvalue"]], 1)


def test_no_forecast_crosses_a_gap_and_exog_is_as_it_turned_out():
    exog = pd.DataFrame({"x": np.cos(np.arange(70.0))}, DATA.index)
    model = cv.var(DATA, 2, exog=exog, exclude="1995Q1..1995Q2")
    result = cv.backtest(model, 3, start="1994Q2")
    assert sorted(map(str, set(result.forecasts["origin"])))[:3] == ["1994Q2", "1994Q3", "1996Q1"]
    by_hand = cv.forecast(cv.var(DATA[:"1994Q2"], 2, exog=exog), 2, exog=exog).point["rate"]
    ours = result.forecasts.query("variable == 'rate'")
    assert_allclose(ours.loc[ours["origin"] == "1994Q2", "point"], by_hand)
    assert "as they turned out" in " ".join(result.notes)


def test_a_panel_is_cut_at_one_date_for_all_units():
    panel = PANEL.assign(x=np.cos(np.arange(len(PANEL))))
    data, exog = panel.drop(columns="x"), panel[["unit", "x"]]
    ours = cv.backtest(cv.var(data, 1, by="unit", exog=exog), 2, start="2010Q1").forecasts
    fit = cv.var(data[data.index <= "2010Q1"], 1, by="unit", exog=exog)
    ours = ours[(ours["origin"] == "2010Q1") & (ours["step"] == 1) & (ours["variable"] == "rate")]
    assert_allclose(ours["point"], cv.forecast(fit, 1, exog=exog).point["rate"])
    assert ours["unit"].tolist() == ["a", "b", "c"]


@pytest.mark.parametrize("step", [1, 3])
def test_diebold_mariano_is_a_corrected_t_test_of_the_mean(step):
    gains = np.convolve(np.random.default_rng(0).normal(0.2, 1, 42), np.ones(3), "valid")
    options = {"maxlags": step - 1, "kernel": "uniform", "use_correction": False}
    t = sm.OLS(gains, np.ones(40)).fit(cov_type="HAC", cov_kwds=options).tvalues[0]
    t *= np.sqrt((40 - step) * (41 - step)) / 40
    assert diebold_mariano(gains, step) == pytest.approx(2 * stats.t.sf(abs(t), 39))


def test_the_test_keeps_its_size_and_draws_raise_coverage():
    assert forecasts.size_of_test(1000, 100).between(0.03, 0.08).all()
    shares = forecasts.coverage(6, draws=40).mean(axis=1)
    assert shares["least squares"] < shares["least squares, draws"]


@pytest.mark.parametrize(
    ("other", "start", "message"),
    [
        (DATA, "2030Q1", "outside the sample"),
        (DATA, "1997Q2", "is the last row"),
        (DATA, "1980Q3", "'a' cannot forecast from 1980Q3: too few rows"),
        (DATA * 2, "1996Q4", "not the same series in 'b'"),
        (DATA.add_suffix("2"), "1996Q4", "none of the first model's variables"),
        (DATA.reset_index(drop=True), "1996Q4", "not labelled like"),
        (DATA.iloc[:40], "1996Q4", "'b' has no rows to forecast"),
    ],
)
def test_what_cannot_be_compared_is_refused(other, start, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.backtest({"a": cv.var(DATA, 1), "b": cv.var(other, 1)}, 2, start=start)


def test_dates_that_only_the_first_model_excludes_are_named():
    span = f"{DATA.index[60]}..{DATA.index[61]}"
    models = {"gap": cv.var(DATA, 1, exclude=span), "whole": cv.var(DATA, 1)}
    assert f"excludes {span}." in cv.backtest(models, 1, start=DATA.index[55]).notes[0]
