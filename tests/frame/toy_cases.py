"""A model with two cases: a VAR for each half of the rows."""

import causalvar as cv
from causalvar.cases.result import cases_of


def halves(data, lags):
    middle = len(data) // 2
    models = {"early": cv.var(data[:middle], lags), "late": cv.var(data[middle:], lags)}
    return cases_of(models, "half", "independent")
