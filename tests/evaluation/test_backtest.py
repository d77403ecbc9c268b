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
from causalvar.evaluation.backtest.densities import crps, log_score
from causalvar.forecasting.outlook import Mixture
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


@pytest.mark.parametrize("count", [1, 5, 400])
@pytest.mark.parametrize("logged", [False, True])
def test_the_scores_of_a_mixture_are_their_integrals(count, logged):
    random = np.random.default_rng(count)
    means, deviations = random.normal(5, 10, count), random.uniform(5, 20, count)
    weights, grid = random.dirichlet(np.full(count, 5)), np.linspace(-150, 150, 6001)
    shown = 100 * np.expm1(grid / 100) if logged else grid
    below, at = stats.norm.cdf(grid[:, None], means, deviations) @ weights, 3300
    integral = np.trapezoid(below[: at + 1] ** 2, shown[: at + 1])
    integral += np.trapezoid((1 - below[at:]) ** 2, shown[at:])
    mixture = Mixture(means[:, None, None], deviations[:, None, None], weights)
    scored = mixture, np.array([[grid[at]]]), np.array([logged])
    assert crps(*scored).item() == pytest.approx(integral, rel=1e-5 if count < 17 else 0.01)
    density = np.gradient(below, shown)[at]
    assert log_score(*scored).item() == pytest.approx(np.log(density), abs=1e-4)


def test_paths_score_as_the_law_that_they_come_from():
    paths = np.random.default_rng(0).normal(size=(4000, 1, 1))
    scored = Mixture.of_paths(paths), np.zeros((1, 1)), np.array([False])
    assert crps(*scored).item() == pytest.approx((np.sqrt(2) - 1) / np.sqrt(np.pi), abs=0.01)
    assert log_score(*scored).item() == pytest.approx(stats.norm.logpdf(0), abs=0.08)


def test_growth_and_densities_are_scored_as_by_hand():
    levels = DATA.assign(output=50 * np.exp(DATA["output"].cumsum() / 100))
    changes, logs = (cv.transform(levels, log="output", diff=each) for each in ("output", None))
    models = {"changes": cv.var(changes, 1), "logs": cv.var(logs, 2)}
    result = cv.backtest(models, 2, start="1994Q4", growth="output")
    rows = result.forecasts.query("model == 'changes' and step == 2").set_index("variable")
    assert_allclose(rows.loc["output", "actual"], 100 * levels["output"].pct_change(4).iloc[-9:])
    ahead = cv.forecast(cv.var(changes[:"1994Q4"], 1), 2, growth="output")
    assert rows.loc["output", "point"].iloc[0] == pytest.approx(ahead.point["output"].iloc[1])
    law = stats.norm(ahead.point["rate"].iloc[1], ahead.stderr["rate"].iloc[1])
    assert rows.loc["rate", "log_score"].iloc[0] == pytest.approx(
        law.logpdf(DATA["rate"]["1995Q2"])
    )
    own = result.forecasts.query("variable == 'output' and step == 2")
    row = result.table.query("model == 'logs' and variable == 'output' and step == 2").iloc[0]
    for score in ("crps", "log_score"):
        first, second = own[score].to_numpy().reshape(2, -1)
        assert row[score] == pytest.approx(second.mean())
        assert row[f"{score}_pvalue"] == pytest.approx(diebold_mariano(second - first, 2))
    assert chart_of(result, score="log_score").title == "Log scores, less those of changes"


def test_a_ragged_edge_is_replayed_at_each_origin():
    def ragged(rows):
        rows = rows.copy()
        rows.iloc[-2:, 0] = rows.iloc[-1, 1] = np.nan
        return rows

    model = cv.var(ragged(DATA), 2)
    assert "delays replays" in " ".join(cv.backtest(model, 1, start="1996Q1").notes)
    ours = cv.backtest(model, 1, start="1995Q4", delays=True).forecasts
    ours = ours[ours["origin"] == "1995Q4"]
    assert ours["step"].tolist() == [-1, 0, 1, 0, 1, 1]
    ahead = cv.forecast(cv.var(ragged(DATA[:"1995Q4"]), 2), 3, known=True).point
    for row in ours.itertuples():
        assert row.point == pytest.approx(ahead.loc[row.date, row.variable])
        assert row.actual == DATA.loc[row.date, row.variable]
    with pytest.raises(cv.ModelError, match="they have none"):
        cv.backtest(cv.var(DATA, 1), 1, start="1996Q1", delays=True)
