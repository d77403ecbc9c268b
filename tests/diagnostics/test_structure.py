"""The test of an SVAR's zeros against independent shocks."""

import numpy as np
import pytest
from scipy import optimize, stats

import causalvar as cv
from comparisons.studies.identification import (
    FEEDBACK,
    RECURSIVE,
    common_volatility,
    fitted,
    normal,
    skewed,
    student,
)

N = np.nan


@pytest.fixture(scope="module")
def model():
    return fitted(RECURSIVE, student, 500, seed=0)


def test_the_statistic_is_a_ratio_of_t_likelihoods(model):
    """Under a graph the likelihood is that of one Student-t regression for each variable."""
    resid, restricted = model.resid.to_numpy(), 0.0
    for effect, causes in enumerate([[], [0], [1]]):

        def loss(values, effect=effect, causes=causes):
            error = resid[:, effect] - resid[:, causes] @ values[2:]
            return -stats.t.logpdf(error, np.exp(values[0]), scale=np.exp(values[1])).sum()

        restricted -= optimize.minimize(loss, [1.5, 0.0, *[0.0] * len(causes)]).fun
    test = cv.check_structure(cv.svar(model, parents={"y": ["x"], "z": ["y"]}))
    ratio = 2 * (cv.svar(model, independent=True).loglik - restricted)
    assert test.statistic == pytest.approx(ratio * (model.nobs - 4) / model.nobs, rel=1e-6)
    assert test.df == 4


def test_the_same_zeros_give_the_same_test_however_they_are_written(model):
    lower = np.where(np.tri(3), N, 0)
    expected = cv.check_structure(cv.svar(model))
    for scheme in ({"a": lower}, {"b": lower}):
        test = cv.check_structure(cv.svar(model, **scheme))
        assert (test.statistic, test.df) == (pytest.approx(expected.statistic), 3)


def test_a_wrong_order_is_rejected_in_any_units(model):
    data = (model.fitted + model.resid) * [1e9, 1.0, 1e-9]
    tests = [
        cv.check_structure(cv.svar(cv.var(each, 1), order=["z", "y", "x"]))
        for each in (data, data / [1e9, 1.0, 1e-9])
    ]
    assert tests[0].statistic == pytest.approx(tests[1].statistic)
    assert tests[0].pvalue < 0.001
    backwards = np.where(np.tri(3).T, N, 0)
    assert cv.check_structure(cv.svar(model, long_run=backwards)).pvalue < 0.001


@pytest.mark.filterwarnings("ignore:The general model fails")
def test_discovered_and_reduced_models_are_tested_on_their_same_period_zeros(model):
    for found in (cv.discover(model), cv.gets(cv.svar(model))):
        test = cv.check_structure(found)
        assert test.df == 6 - sum(map(len, found.parents.values()))
        assert any("chosen on the same data" in note for note in test.notes)


def test_it_says_when_it_has_no_power_or_its_premise_fails():
    test = cv.check_structure(cv.svar(fitted(FEEDBACK, normal, 500, seed=0)))
    assert any("too near normal" in note and "power" in note for note in test.notes)
    with pytest.warns(cv.CausalVarWarning, match="One volatility"):
        test = cv.check_structure(cv.svar(fitted(RECURSIVE, common_volatility, 1000, seed=0)))
    assert max(test.independence.pvalue, test.premise.pvalue) < 0.001
    assert any("not independent" in note for note in test.notes)


def test_skewed_shocks_are_not_taken_for_dependent():
    tests = [cv.check_structure(cv.svar(fitted(RECURSIVE, skewed, 500, s))) for s in range(12)]
    assert sum(test.premise.pvalue < 0.05 for test in tests) <= 2


def test_models_without_zeros_are_refused(model):
    for other, message in [
        (model, "needs an SVAR"),
        (cv.svar(model, independent=True), "has none"),
        (cv.svar(cv.var(model.resid[["x"]], 1)), "second variable"),
        (model.resid, "fitted model"),
    ]:
        with pytest.raises(cv.ModelError, match=message):
            cv.check_structure(other)
