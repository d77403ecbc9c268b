"""Tests of the residuals of a panel with a gap, against regressions on lags that pandas takes."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import causalvar as cv
from broken_samples import PANEL, SPAN, TABLE
from causalvar.present.chart import Line, chart_of
from comparisons.studies import broken_samples as study

MODEL = cv.var(PANEL, 1, by="unit", exclude=SPAN)


def lagged(resid, lag):
    units, dates = (resid.index.get_level_values(level) for level in (0, 1))
    return resid.groupby([units, dates > "2002Q3"]).shift(lag)


def test_the_lm_test_pads_each_run_with_zeros():
    resid, design = MODEL.resid, MODEL._fit.design
    past = [lagged(resid, lag).fillna(0) for lag in (1, 2)]
    left = sm.OLS(resid.to_numpy(), np.hstack([design.rows()[:, : design.m], *past])).fit().resid
    expected = len(resid) * (3 - np.trace(np.linalg.solve(resid.T @ resid, left.T @ left)))
    assert cv.serial_test(MODEL, 2, kind="bg").statistic == pytest.approx(expected, rel=1e-9)


def test_the_arch_test_drops_the_first_rows_of_each_run():
    squares = (MODEL.resid["rate"] - MODEL.resid["rate"].mean()) ** 2
    past = sm.add_constant(np.column_stack([lagged(squares, lag) for lag in (1, 2, 3)]))
    theirs = sm.OLS(squares.to_numpy(), past, missing="drop").fit()
    ours = cv.arch_test(MODEL, 3).parts["rate"].statistic
    assert ours == pytest.approx(theirs.nobs * theirs.rsquared, rel=1e-9)


def test_lag_orders_are_compared_on_the_rows_that_all_have():
    rows = {"by": "unit", "exclude": SPAN}
    table = cv.compare([cv.var(PANEL, lags, **rows) for lags in (1, 2, 3)]).table
    np.testing.assert_allclose(table["sc"], cv.select_lags(PANEL, 3, **rows).table["sc"])
    with pytest.raises(cv.ModelError, match="same exclude"):
        cv.compare([cv.var(TABLE, 1), cv.var(TABLE, 1, exclude=SPAN)])


def test_a_simulated_panel_gives_its_model_back():
    again = cv.var(cv.simulate(MODEL, 900, seed=0), 1, by="unit")
    assert (abs(again.coef - MODEL.coef) < 4 * again.stderr).all(axis=None)


def test_plots_leave_a_gap_empty():
    model = cv.var(TABLE, 1, exclude=SPAN)
    for result in (model, cv.diagnose(model, draws=0), cv.stability(model)):
        line = [mark for mark in chart_of(result).panels[0].marks if isinstance(mark, Line)][-1]
        (hole,) = np.flatnonzero(np.isnan(line.y))
        np.testing.assert_allclose(line.x[[hole - 1, hole + 1]], [2001, 2003])


def test_a_break_at_the_edge_of_the_search_is_not_taken_for_its_date():
    table = TABLE.copy()
    table.iloc[-12:] = table.iloc[-12:] * [-3, 2, -2] + 20 * np.cos(np.arange(12))[:, None]
    late = cv.diagnose(cv.var(table, 1), draws=0).advice["break"]
    assert "edge of the dates searched" in late
    assert "Fit the rows before" not in late
    table = pd.concat([TABLE[:80], TABLE[80:] + 9])
    assert "most likely at 2000Q1" in cv.diagnose(cv.var(table, 1), draws=0).advice["break"]


def test_bands_cover_near_their_level():
    table = study.bands_and_tests(list(study.SAMPLES)[:2], samples=40, draws=99)
    # Cells move together, so over 40 samples a mean has a standard error near 0.015.
    assert table["coverage"].between(0.85, 0.95).all()
