import numpy as np
import pytest

import causalvar as cv
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")


def test_a_reduced_model_prints_signs_coefficients_and_its_test_once():
    model = cv.gets(cv.svar(cv.var(simulated(), 2)))
    text = str(model)
    assert "same period | lags 1 to 2" in text
    assert model.signs.loc["output", "prices"] in text
    assert f"{model.coef.loc['output.l0', 'prices']:.4g}" in text
    assert text.count("Likelihood-ratio") == 1


def test_matrices_that_say_nothing_new_are_left_out():
    model = cv.var(simulated(), 1)
    text = str(cv.svar(model, b=np.where(np.tri(3), np.nan, 0)))
    assert "A u = B e" not in text
    assert "Standard errors of the impact" in text
    a = np.where(np.tri(3, k=-1), np.nan, np.eye(3))
    assert "Standard errors of A" in str(cv.svar(model, a=a, b=np.diag([np.nan] * 3)))


def test_the_signs_of_seven_variables_and_four_lags_fit_the_page():
    model = cv.gets(cv.svar(cv.var(cv.datasets.us_macro(), 4)), strategy={"guard": 0})
    assert max(len(line) for line in str(model).splitlines() if "|" in line) <= 100
