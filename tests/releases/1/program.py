"""A user's program, written against release 1. It must never be edited."""

import numpy as np

import causalvar as cv

data = cv.datasets.us_macro()[["gdp", "prices", "unemployment", "rate"]]
tiers = [["gdp", "prices", "unemployment"], ["rate"]]
model = cv.var(data, 2)
ordered = cv.svar(model, order=["prices", "gdp", "unemployment", "rate"])
found = cv.discover(model, tiers=tiers)
growth = cv.var(cv.transform(data[["gdp", "unemployment"]], diff=["gdp"]), lags=2)
free = np.nan
below = np.eye(4) + np.diag([free] * 3, -1)
few = {"draws": 40, "seed": 7}


def band(result):
    return [result.point[-1], result.lower[-1], result.upper[-1]]


def verdict(test):
    return [test.statistic, test.pvalue]


numbers = {
    "coef": [model.coef, model.stderr],
    "lags": list(cv.select_lags(data, max_lags=5).best.values()),
    "irf": band(cv.irf(model, 4, **few)),
    "irf, plain": band(cv.irf(ordered, 4, bias_correct=False, bootstrap="residual", **few)),
    "irf, block": band(cv.irf(ordered, 4, bootstrap="block", interval="hall", size=2, **few)),
    "irf, wild": band(cv.irf(model, 4, bootstrap="wild", orthogonal=False, **few)),
    "irf, joint": band(cv.irf(model, 4, interval="joint", cumulative=["gdp"], **few)),
    "irf, found": band(cv.irf(found, 4, **few)),
    "irf, gets": band(cv.irf(cv.gets(ordered), 4, **few)),
    "irf, egls": band(cv.irf(cv.restrict(model, estimator="egls"), 4, **few)),
    "irf, ab": band(cv.irf(cv.svar(model, a=below, b=np.diag([free] * 4)), 4, **few)),
    "irf, long run": band(cv.irf(cv.svar(growth, long_run=True), 4, **few)),
    "irf, volatility": band(cv.irf(cv.svar(growth, volatility="1984Q1"), 4, **few)),
    "irf, vecm": band(cv.irf(cv.vecm(data, 2, rank=1), 4, **few)),
    "fevd": band(cv.fevd(ordered, 4, **few)),
    "history": cv.historical_decomposition(ordered).contributions[-1],
    "shocks": ordered.shocks.iloc[-1],
    "order": [model.names.index(name) for name in found.order],
    "arrows": found.arrows[["coef", "t", "margin"]].clip(upper=1e6),
    "support": cv.arrow_support(found, **few).table["share"],
    "forecast": cv.forecast(model, 4, level=[0.9, 0.5]).upper,
    "simulate": cv.simulate(model, 3, seed=7),
    "granger": verdict(cv.granger(model, cause="rate")),
    "granger, drawn": verdict(cv.granger(growth, "gdp", cov="hc3", **few)),
    "geweke": cv.geweke(growth, "gdp", "unemployment", **few).to_frame().select_dtypes("number"),
    "johansen": cv.johansen(data, 2).to_frame()["trace"],
    "serial": verdict(cv.serial_test(model)),
    "chain": [model.names.index(name) for name in cv.discover(model, "chain").order],
}
