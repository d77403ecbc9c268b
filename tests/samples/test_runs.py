"""Fits on several runs of rows, against least squares on rows that pandas lags."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from broken_samples import GAP, PANEL, SPAN, TABLE
from causalvar.models.base.design import Design
from causalvar.models.var.world import unfitted_draws, world_of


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
    holed, rows = TABLE.mask(GAP[:, None] & np.ones(3, bool)), np.arange(len(TABLE))
    holed.loc[[pd.Period("1995Q2"), pd.Period("1995Q4")]] = np.nan
    terms = {"const": 1, "trend": rows + 1} | {
        f"sd{j + 1}": (rows % 4 == j) - 0.25 for j in range(3)
    }
    assert_least_squares(model, holed, holed.shift, pd.DataFrame(terms, TABLE.index))
    for table in (holed, holed.dropna(), holed[::-1]):
        same = cv.var(table, 2, trend="both", season=4, exclude="missing")
        pd.testing.assert_frame_equal(same.coef, model.coef)


def test_a_panel_is_least_squares_with_a_dummy_for_each_unit():
    model = cv.var(
        PANEL.sample(frac=1, random_state=0).sort_values("unit"), 2, by="unit", trend="both"
    )
    table = PANEL.reset_index(names="date")
    terms = pd.get_dummies(table["unit"], prefix="unit", prefix_sep=".", drop_first=True)
    terms = terms.assign(const=1, trend=PANEL.index.asi8 - PANEL.index.asi8.min() + 1)
    variables = table[model.names]
    assert_least_squares(model, variables, variables.groupby(table["unit"]).shift, terms)
    assert model.resid.index.names[0] == "unit"


@pytest.mark.parametrize("options", [{"exclude": SPAN}, {"exclude": SPAN, "by": "unit"}])
def test_draws_restart_with_each_run_and_have_the_moments_of_their_design(options):
    fit = cv.var(PANEL if "by" in options else TABLE, 3, trend="both", **options)._fit
    world, design = world_of(fit, (), rescale=False), fit.design
    rows = np.vstack([np.arange(design.nobs), np.arange(design.nobs)[::-1]])
    series = world.series(rows, None)
    np.testing.assert_allclose(series[0] + world.origin, design.sample.values, atol=1e-10)
    draws = unfitted_draws(design, series, world.origin, np.zeros((2, 3)))
    z = Design(sample=design.sample.with_values(series[1] + world.origin), lags=3).rows()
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
