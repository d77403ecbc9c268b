"""Fits on several runs of rows, against least squares on rows that pandas lags."""

import ast
import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from broken_samples import GAP, PANEL, SPAN, TABLE
from causalvar.models.base.design import Design
from causalvar.models.var.dgp import dgp_of, unfitted_draws


def assert_least_squares(model, table, shifted, terms):
    lagged = [shifted(lag).add_suffix(f".l{lag}") for lag in range(1, model.lags + 1)]
    regressors = pd.concat([*lagged, terms], axis=1).astype(float)
    used = regressors.notna().all(axis=1) & table.notna().all(axis=1)
    assert model.nobs == used.sum()
    for name in model.names:
        theirs = sm.OLS(table[name][used], regressors[used]).fit()
        np.testing.assert_allclose(model.coef[name], theirs.params[model.coef.index], rtol=1e-9)
        np.testing.assert_allclose(model.stderr[name], theirs.bse[model.coef.index], rtol=1e-9)
        np.testing.assert_allclose(model.resid[name], theirs.resid, atol=1e-9)


def test_a_gap_is_least_squares_on_the_complete_rows():
    model = cv.var(TABLE, 2, trend="both", season=4, exclude=[SPAN, "1995Q2", "1995Q4"])
    observed, rows = TABLE.mask(GAP[:, None] & np.ones(3, bool)), np.arange(len(TABLE))
    observed.loc[[pd.Period("1995Q2"), pd.Period("1995Q4")]] = np.nan
    terms = {"const": 1, "trend": rows + 1} | {
        f"sd{j + 1}": (rows % 4 == j) - 0.25 for j in range(3)
    }
    assert_least_squares(model, observed, observed.shift, pd.DataFrame(terms, TABLE.index))
    for table in (observed, observed.dropna(), observed[::-1]):
        same = cv.var(table, 2, trend="both", season=4, exclude="missing")
        pd.testing.assert_frame_equal(same.coef, model.coef)


def test_a_panel_is_least_squares_with_a_dummy_for_each_unit():
    model = cv.var(PANEL.sample(frac=1, random_state=0), 2, by="unit", trend="both")
    table = PANEL.reset_index(names="date")
    terms = pd.get_dummies(table["unit"], prefix="unit", prefix_sep=".", drop_first=True)
    terms = terms.assign(const=1, trend=PANEL.index.asi8 - PANEL.index.asi8.min() + 1)
    variables = table[model.names]
    assert_least_squares(model, variables, variables.groupby(table["unit"]).shift, terms)
    assert model.resid.index.names[0] == "unit"


@pytest.mark.parametrize("options", [{"exclude": SPAN}, {"exclude": SPAN, "by": "unit"}])
def test_draws_restart_with_each_run_and_have_the_moments_of_their_design(options):
    fit = cv.var(PANEL if "by" in options else TABLE, 3, trend="both", **options)._fit
    dgp, design = dgp_of(fit, (), rescale=False), fit.design
    rows = np.vstack([np.arange(design.nobs), np.arange(design.nobs)[::-1]])
    series = dgp.series(rows, None)
    np.testing.assert_allclose(series[0] + dgp.origin, design.sample.values, atol=1e-10)
    draws = unfitted_draws(design, series, dgp.origin, np.zeros((2, 3)))
    z = Design(sample=design.sample.with_values(series[1] + dgp.origin), lags=3).rows()
    np.testing.assert_allclose(
        z[:, design.m :] - z[:, : design.m] @ fit.reduced, fit.resid[::-1], atol=1e-9
    )
    np.testing.assert_allclose(draws.raw_moments[1], z.T @ z, rtol=1e-9, atol=1e-8)


def test_excluding_an_end_is_trimming_and_one_unit_is_no_panel():
    plain = cv.var(TABLE[8:-4], 2, trend="both", season=4)
    ends = [f"..{TABLE.index[7]}", f"{TABLE.index[-4]}..{TABLE.index[-1]}"]
    for model in (
        cv.var(TABLE, 2, trend="both", season=4, exclude=ends),
        cv.var(TABLE[8:-4].assign(unit="a"), 2, trend="both", season=4, by="unit"),
    ):
        pd.testing.assert_frame_equal(model.coef, plain.coef, check_exact=True)
        pd.testing.assert_frame_equal(
            *(cv.irf(each, 4, draws=50, seed=1, workers=1).to_frame() for each in (model, plain))
        )


def test_a_model_with_runs_is_saved_and_loaded(tmp_path):
    model = cv.var(PANEL, 2, by="unit", exclude=SPAN)
    cv.save(model, tmp_path / "model.json")
    pd.testing.assert_frame_equal(cv.load(tmp_path / "model.json").resid, model.resid)


def test_a_common_or_a_unit_s_own_exogenous_variable_is_matched_by_date():
    common = TABLE["rate"].rename("oil")
    oil = common.reindex(PANEL.index).to_numpy()
    own = pd.DataFrame({"oil": oil, "unit": PANEL["unit"]})[::-1]
    for exog in (common, own, own.set_index("unit", append=True), oil):
        sample = cv.var(PANEL, 1, by="unit", exog=exog)._fit.design.sample
        np.testing.assert_array_equal(sample.exog[:, 0], oil)


def test_units_come_from_a_file_an_index_level_or_trials_with_a_count_of_time(tmp_path):
    expected = cv.var(PANEL, 2, by="unit").coef
    PANEL.rename_axis("date").to_csv(tmp_path / "long.csv")
    trials = PANEL.reset_index(drop=True)
    counted = trials.assign(t=trials.groupby("unit").cumcount()).sort_values(["t", "unit"])
    levels = PANEL.rename_axis("date").set_index("unit", append=True).swaplevel()
    backwards = counted.sort_values(["unit", "t"], ascending=[True, False])
    for table in (tmp_path / "long.csv", levels, trials, counted, backwards):
        pd.testing.assert_frame_equal(cv.var(table, 2, by="unit").coef, expected)


def test_short_units_get_a_warning_and_one_without_an_equation_is_left_out():
    rows = TABLE.reset_index(drop=True)[:152]
    with pytest.warns(cv.CausalVarWarning, match="15 units average 8 rows.* bias the lags"):
        model = cv.var(rows.assign(trial=rows.index // 10), 2, by="trial")
    assert "too short for 2 lags: '15'" in " ".join(model.notes)


def holed(table, rows, column=0, value=np.nan):
    table = table.copy()
    table.iloc[rows, column] = value
    return table


DAYS = TABLE.set_axis(pd.bdate_range("2021-01-04", periods=len(TABLE)))
HOURS = TABLE.set_axis(pd.date_range("2021-01-04", periods=len(TABLE), freq="h"))


@pytest.mark.parametrize(
    ("table", "options", "lost"),
    [
        (holed(TABLE, [30, 31, 90]), {}, 5),
        (holed(TABLE, range(10, 150, 10)), {}, 28),
        (holed(TABLE, 30), {"exclude": "1990Q2"}, 4),
        (holed(TABLE.reset_index(drop=True), 30), {}, 2),
        (holed(DAYS, 30), {}, 2),
        (TABLE[~GAP], {}, 7),
        (DAYS.drop(DAYS.index[30:40]), {}, 11),
        (HOURS.drop(HOURS.index[30:33]), {}, 4),
        (TABLE, {"weights": 1.0 * ~GAP}, 7),
    ],
)
def test_an_error_about_a_hole_gives_the_exclude_that_gets_past_it(table, options, lost):
    with pytest.raises(cv.DataError) as fault:
        cv.var(table, 1, **options)
    exclude = ast.literal_eval(re.search(r'exclude=(\[.*?\]|".*?")', str(fault.value))[1])
    assert cv.var(table, 1, **options | {"exclude": exclude}).nobs == len(TABLE) - 1 - lost


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (TABLE, {"exclude": "2031Q1"}, "2031Q1 is outside the sample.* 1980Q1 to 2019Q4"),
        (TABLE, {"exclude": "2002..1999"}, "2002..1999 ends before it starts"),
        (TABLE, {"exclude": "2002Q2..2002Q1"}, "2002Q2..2002Q1 ends before it starts"),
        (TABLE, {"exclude": "soon"}, "exclude: 'soon' is not a date"),
        (TABLE, {"exclude": "1981..2018"}, r"too few rows.*'1981..2018'\) leaves 8 in 2 runs"),
        (TABLE, {"exclude": "1980.."}, "leaves no rows"),
        (TABLE, {"exclude": GAP}, "exclude takes a date"),
        (TABLE.to_numpy(), {"exclude": "2001Q1"}, "no dates, so give row labels"),
        (TABLE.to_numpy(), {"exclude": 160}, "160 is outside the sample"),
        (pd.concat([PANEL, PANEL[75:76]]), {"by": "unit"}, "1991Q3 is repeated in unit 'b'"),
        (holed(PANEL, 75), {"by": "unit"}, "in unit 'b', column 'output' has no value in 1991Q3"),
        (holed(PANEL, 75, 3, None), {"by": "unit"}, "'unit' names no unit in row 75"),
        (PANEL, {"by": "units"}, "'unit'"),
    ],
)
def test_a_fault_is_named(table, options, words):
    with pytest.raises(cv.DataError, match=words):
        cv.var(table, 2, **options)


def test_seasons_follow_the_week_across_holidays():
    days = pd.bdate_range("2021-01-06", periods=400).delete(range(17, 400, 23))
    noise = np.random.default_rng(0).normal(0, 0.2, len(days))
    table = pd.DataFrame({"y": (days.weekday == 0) + noise}, days)
    model = cv.var(table, 1, season=5)
    terms = {f"sd{j + 1}": (days.weekday == (2 + j) % 5) - 0.2 for j in range(4)}
    assert_least_squares(model, table, table.shift, pd.DataFrame({"const": 1} | terms, days))
    ahead = cv.forecast(model, 5).point["y"]
    np.testing.assert_allclose(ahead, ahead.index.weekday == 0, atol=0.1)
