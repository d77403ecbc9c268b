"""Each unit's own model, their mean, and the test that one serves all."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

import causalvar as cv
from causalvar.core.notes import has_note
from comparisons.studies.panels import NAMES, Truth, fitted, mean_of_units

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

TABLE = Truth(5, 40, spread=0.2).table(0)
FEW = {"draws": 40, "seed": 1, "workers": 1}


def alone(table, unit):
    return cv.var(table[table.unit == unit][NAMES], 1)


def test_each_unit_gets_the_recipe_and_the_mean_is_that_of_their_responses(tmp_path):
    order = NAMES[::-1]
    units = cv.each_unit(cv.svar(cv.var(TABLE, 1, by="unit", jackknife=True), order=order))
    responses = cv.irf(units, 4, **FEW)
    own = [cv.irf(cv.svar(alone(TABLE, unit), order=order), 4, **FEW) for unit in range(5)]
    np.testing.assert_allclose(responses[3].lower, own[3].lower)
    np.testing.assert_allclose(responses.mean.point, np.mean([each.point for each in own], axis=0))
    assert (responses.mean.lower[1:] < responses.mean.upper[1:]).all()
    assert responses[3].draws is None
    assert cv.irf(units, 4, draws=0).mean.lower is None
    last_drawn = responses.plot().axes[0].lines[-1]
    np.testing.assert_allclose(last_drawn.get_ydata(), responses.mean.point[:, 0, 0])
    cv.save(responses, tmp_path / "units.json")
    assert cv.load(tmp_path / "units.json") == responses


def test_with_time_effects_units_are_deviations_from_them():
    units = cv.each_unit(cv.var(TABLE, 1, by="unit", time_effects=True))
    deviations = TABLE[NAMES] - TABLE[NAMES].groupby(level=0).transform("mean")
    expected = alone(deviations.assign(unit=TABLE.unit), 2).lag_matrices
    np.testing.assert_allclose(units[2].lag_matrices, expected)


def test_a_unit_that_is_too_short_is_named_and_left_out():
    table = TABLE[(TABLE.unit != 3) | (TABLE.index.year < 1955)]
    with pytest.warns(cv.CausalVarWarning, match="Left out: '3'.*too few rows"):
        units = cv.each_unit(cv.var(table, 1, by="unit"))
    assert units.labels == ["0", "1", "2", "4"]
    assert has_note(cv.irf(units, 2, draws=0).notes, "units_left_out")
    with pytest.raises(cv.ModelError, match=r"needs two units.*'3'"):
        cv.each_unit(cv.var(table[table.unit > 2], 1, by="unit"))
    with pytest.raises(cv.ModelError, match="each_unit is for a panel"):
        cv.each_unit(alone(TABLE, 0))


def test_poolability_is_near_the_f_test_where_that_is_valid_and_ignores_each_units_scale():
    table = Truth(6, 400).table(0)[["x", "unit"]]
    test = cv.each_unit(cv.var(table, 1, by="unit")).poolability
    rows = table.assign(x1=table.groupby("unit").x.shift()).reset_index(drop=True).dropna()
    apart, together = (smf.ols(f"x ~ x1 {sign} C(unit)", rows).fit() for sign in "*+")
    statistic, _, df = apart.compare_f_test(together)
    assert test.df == df
    assert test.statistic == pytest.approx(statistic * df, rel=0.25)
    scaled = cv.each_unit(cv.var(table.assign(x=table.x * 10.0**table.unit), 1, by="unit"))
    assert scaled.poolability.statistic == pytest.approx(test.statistic)


def test_poolability_keeps_its_level_in_many_short_units():
    tests = [cv.each_unit(fitted(Truth(60, 25), seed)).poolability for seed in range(2)]
    assert np.mean([test.statistic / test.df for test in tests]) == pytest.approx(1, abs=0.1)


def test_the_mean_of_units_that_differ_is_covered_and_they_are_told_apart():
    found = mean_of_units(Truth(12, 60, spread=0.2), 5, draws=40)
    assert found["coverage"] > 0.75
    assert found["poolability rejects"] >= 0.8


def test_shared_shocks_do_not_average_out_of_the_mean():
    def width(truth):
        mean = cv.irf(cv.each_unit(fitted(truth, 0)), 2, **FEW).mean
        return (mean.upper - mean.lower).mean()

    assert width(Truth(12, 40, 0.8)) > 1.8 * width(Truth(12, 40))
    with pytest.warns(cv.CausalVarWarning, match="mean are too narrow.*time_effects=True"):
        cv.each_unit(fitted(Truth(12, 40, 0.8, ragged=True), 0))


def test_many_short_units_that_are_alike_are_seldom_told_apart():
    tests = [cv.each_unit(fitted(Truth(60, 20), seed)).poolability for seed in range(10)]
    # Without the correction of the constants' bias, this is about 1.
    assert np.mean([(test.statistic - test.df) / np.sqrt(2 * test.df) for test in tests]) < 0.7
