"""A user's program, written against release 2. It must never be edited."""

import numpy as np
import pandas as pd

import causalvar as cv

everything = cv.datasets.us_macro()
data = everything[["gdp", "prices", "unemployment", "rate"]]
tiers = [["gdp", "prices", "unemployment"], ["rate"]]
model = cv.var(data, 2)
few = {"draws": 40, "seed": 7}
noise = np.random.default_rng(5).standard_normal(len(model.resid))
surprise = (model.resid["rate"] + noise).rename("surprise")
growth = cv.transform(data, diff=["gdp", "prices"])
fixed = {"tightness": 0.3, "sum_of_coefficients": 1.0, "single_unit_root": 1.0}

orders = cv.any_order(model, tiers=tiers, before=[["gdp", "unemployment"]])
proxy = cv.proxy_svar(model, surprise, "rate")
signs = {"policy": {"rate": 1, "prices": -1}}
signed = cv.sign_svar(model, signs, through=1, draws=200, seed=7)
story = [{"shock": "policy", "date": "1980Q4", "sign": 1}]
told = cv.sign_svar(model, {"policy": {"rate": 1, "gdp": 0}}, narrative=story, draws=200, seed=7)
prior = cv.bvar(data, 2, **fixed)
chosen = cv.bvar(data, 2)
named = cv.name_shocks(cv.svar(model), {"rate": "easing"}, anchors={"easing": {"rate": -1}})
gap = cv.var(data, 2, exclude="1979Q4..1982Q4")

# Eight units with shocks of their own.
cells = np.random.default_rng(6).standard_normal((8, 60, 2))
for t in range(1, 60):
    cells[:, t] += cells[:, t - 1] @ [[0.5, 0.2], [0.0, 0.3]]
long = pd.DataFrame(cells.reshape(-1, 2), columns=["x", "y"]).assign(unit=np.repeat(range(8), 60))
long.index = pd.PeriodIndex(np.tile(pd.period_range("1950", periods=60, freq="Y"), 8))
panel = cv.var(long, 1, by="unit")


def band(result):
    return [result.point[-1], result.lower[-1], result.upper[-1]]


def ahead(result):
    return [result.point, result.lower, result.upper]


def table(result, *columns):
    return result.to_frame()[list(columns)]


bounds = cv.irf(orders, 4, **few)
spread = cv.connectedness(model, 6, **few)
projected = cv.local_projections(data, "rate", horizon=4, lags=2, before=["gdp", "prices"])
scenario = cv.forecast(named, 4, given={"rate": [1.0, 2.0]}, shocks="easing")
scores = cv.backtest({"short": model, "prior": prior}, 2, start="2006Q4", **few)

numbers = {
    # The probabilities themselves were corrected after this release.
    "weigh": len(cv.weigh(model, tiers=tiers).to_frame()),
    "any order": [*band(bounds), bounds.least[-1], bounds.most[-1]],
    "any order, shares": cv.fevd(orders, 4).least[-1],
    "proxy": band(cv.irf(proxy, 4, size=1, **few)),
    "proxy, sets": band(cv.irf(proxy, 4, size=1, interval="anderson-rubin")),
    "proxy, strength": proxy.strength["robust_f"],
    "proxy, prior": band(cv.irf(cv.proxy_svar(prior, surprise, "rate"), 4, **few)),
    "projections": [*band(projected), projected.stderr[-1]],
    "projections, instrument": band(
        cv.local_projections(data, "rate", horizon=4, lags=2, instrument=surprise, cov="newey-west")
    ),
    "projections, drawn": band(cv.local_projections(growth, "rate", horizon=3, lags=2, **few)),
    "signs": band(cv.irf(signed, 4, **few)),
    "signs, robust": band(cv.irf(signed, 2, interval="robust", **few)),
    "signs, impact": signed.impact,
    "signs, history": cv.historical_decomposition(signed).contributions[-1],
    "signs, narrative": band(cv.irf(told, 4, draws=100, seed=7)),
    "max share": band(cv.irf(cv.max_share(model, "gdp", 8), 4, **few)),
    "bvar": [prior.coef, prior.stderr],
    "bvar, evidence": prior.log_evidence,
    "bvar, bands": band(cv.irf(prior, 4, **few)),
    "bvar, forecast": ahead(cv.forecast(prior, 4, **few)),
    # An optimiser finds it.
    "bvar, chosen": round(chosen.log_evidence, 3),
    "backtest": table(scores, "rmse"),
    "refit": cv.refit(cv.svar(model), lags=3, start="1984Q1").impact,
    "connectedness": spread.table,
    "named": band(cv.irf(named, 4, **few)),
    "generalised": band(cv.irf(model, 4, generalised=True, **few)),
    "quick": band(cv.irf(cv.discover(model, tiers=tiers), 4, reselect="quick", **few)),
    "gap": band(cv.irf(gap, 4, **few)),
    "panel": band(cv.irf(panel, 4, **few)),
    "panel, errors": panel.stderr,
    "scenario": [scenario.point, scenario.upper],
    "forecast, drawn": ahead(cv.forecast(model, 4, **few)),
    "forecast, vecm": ahead(cv.forecast(cv.vecm(data, 2, rank=1), 4, **few)),
    "forecast, original": ahead(cv.forecast(cv.var(growth, 2), 4, original=True)),
    "small sample": cv.granger(model, "rate").small_sample.pvalue,
}
