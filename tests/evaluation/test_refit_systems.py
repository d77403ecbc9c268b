"""An identified system of equations is made again like any other model."""

import numpy as np

import causalvar as cv


def test_an_identified_sem_is_refitted():
    data, equations = cv.datasets.us_macro(), {"consumption": ["gdp.l0"], "gdp": ["investment"]}
    whole, early = (cv.svar(cv.sem(rows, equations, lags=2)) for rows in (data, data[:120]))
    np.testing.assert_allclose(cv.refit(whole, end=data.index[119]).impact, early.impact)
    np.testing.assert_allclose(cv.refit(early, data).impact, whole.impact)
