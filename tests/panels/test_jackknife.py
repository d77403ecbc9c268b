"""The split-panel jackknife, against three plain fits."""

import warnings

import numpy as np
import pytest

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.models.base.jackknife import row_weights
from causalvar.resampling.bootstrap import LagMatrices, bootstrap
from causalvar.resampling.settings import settings_for
from comparisons.studies.panels import LAGS, NAMES, Truth, fitted

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

TABLE = Truth(8, 26).table(0)
YEARS = TABLE.index.year.to_numpy()
# The dummy is 1 in the later half alone.
EXOG = TABLE[[]].assign(oil=np.sin(np.arange(len(TABLE)) ** 2.0), war=YEARS == 1970).astype(float)


@pytest.mark.parametrize("time_effects", [False, True])
def test_it_is_twice_the_estimate_less_the_mean_of_the_halves(time_effects):
    def lags(rows, **more):
        options = {"by": "unit", "time_effects": time_effects, "exog": EXOG[["oil"]][rows]}
        return cv.var(TABLE[rows], 2, **options, **more).lag_matrices

    expected = 2 * lags(YEARS > 0) - (lags(YEARS < 1964) + lags(YEARS >= 1962)) / 2
    np.testing.assert_allclose(lags(YEARS > 0, jackknife=True), expected, atol=1e-10)


def test_its_errors_are_those_of_its_weights_on_the_rows():
    model = cv.var(TABLE, 1, by="unit", jackknife=True, exog=EXOG, weights=1.0 + YEARS % 3)
    design = model._fit.design
    weights = row_weights(design)
    targets = design.sample.values[design.at()] * design.root_weights
    np.testing.assert_allclose(weights.T @ targets, model.coef, atol=1e-10)
    variances = np.outer(np.square(weights).sum(axis=0), np.diag(model.sigma))
    np.testing.assert_allclose(model.stderr, np.sqrt(variances))
    assert cv.granger(model, "z", "x").statistic == pytest.approx(model.tvalues.x["z.l1"] ** 2)


def test_each_draw_is_corrected_as_the_estimate_is():
    model = cv.svar(cv.var(TABLE, 1, by="unit", jackknife=True, exog=EXOG), order=NAMES)
    asked = settings_for(model.nobs, 4, seed=0, workers=1, bias_correct=False)
    fast, slow = (bootstrap(model, LagMatrices(), asked, plain=plain) for plain in (False, True))
    np.testing.assert_allclose(fast.values, slow.values, atol=1e-9)


def test_the_warning_points_to_it_and_it_removes_most_of_the_bias():
    table = Truth(300, 20).table(0)
    with pytest.warns(cv.CausalVarWarning, match="jackknife=True"):
        plain = cv.var(table, 1, by="unit", time_effects=True)
    with warnings.catch_warnings(action="error"):
        model = cv.var(table, 1, by="unit", time_effects=True, jackknife=True)
    before, after = (np.diag(each.lag_matrices[0] - LAGS).mean() for each in (plain, model))
    assert before < -0.06
    assert abs(after) < 0.03


@pytest.mark.parametrize("time_effects", [False, True])
def test_a_rejection_that_the_bias_made_yields_to_the_jackknife(time_effects):
    plain, corrected = (
        fitted(Truth(300, 15), 0, time_effects=time_effects, jackknife=j) for j in (False, True)
    )
    with pytest.warns(cv.CausalVarWarning, match="may come from the bias"):
        classic = cv.granger(plain, "z", "x", cov="classic")
    assert classic.statistic == pytest.approx(plain.tvalues.x["z.l1"] ** 2)
    test = cv.granger(plain, "z", "x")
    assert test.statistic == pytest.approx(corrected.tvalues.x["z.l1"] ** 2)
    assert classic.pvalue < 0.01 < test.pvalue
    assert has_note(test.notes, "jackknifed")
    table = cv.causality_table(plain).table.set_index(["cause", "effect"])
    assert table.pvalue["z", "x"] == test.pvalue
    # A true effect keeps the test of least squares.
    assert table.statistic["x", "y"] == pytest.approx(plain.tvalues.y["x.l1"] ** 2)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (TABLE[TABLE.unit == 0], {}, "jackknife needs several units"),
        (TABLE, {"trend": "none"}, "no such constants"),
        (TABLE, {"lags": 0}, "no lags"),
        (TABLE[YEARS < 1954], {}, "a half is too short"),
        (TABLE.assign(x=TABLE.x * (YEARS > 1965)), {}, "a variable does not vary in it"),
    ],
)
def test_what_it_cannot_take_is_named(table, options, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.var(table, **{"lags": 1, "by": "unit", "jackknife": True} | options)
