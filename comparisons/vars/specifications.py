"""The models that the cross-check is run on: real data sets, and a seeded sweep."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import causalvar as cv
import causalvar_r
from causalvar_r.session import embedded_r

TRENDS = ("const", "both", "none", "trend")
FREE = np.nan

Case = tuple[str, Callable[[], Any]]


def r_data(name: str, package: str, columns: str = "") -> pd.DataFrame:
    """A data set that an R package ships."""
    with embedded_r() as robjects:
        load = f'data({name}, package = "{package}", envir = environment())'
        return causalvar_r.from_r(robjects.r(f"local({{{load}; {name}[, {columns}]}})"))


def every_term(name: str, data: pd.DataFrame, lags: int) -> Iterator[Case]:
    """Every trend, with and without seasons, and with and without the last column as exogenous."""
    for trend in TRENDS:
        for season in (None, 4):
            for exog in (None, data.iloc[:, -1:]):
                own = data if exog is None else data.iloc[:, :-1]
                options = {"trend": trend, "season": season, "exog": exog}
                label = (
                    f"{name}, {trend}"
                    + (", seasons" if season else "")
                    + (", exog" if exog is not None else "")
                )
                yield label, lambda own=own, options=options: cv.var(own, lags, **options)


def structures(canada: pd.DataFrame) -> Iterator[Case]:
    """Restricted, identified and searched models of the Canadian data."""
    model = cv.var(canada, 2)
    chain = np.where(np.eye(4) + np.eye(4, k=-1), FREE, 0)
    feedback = [[1, FREE, 0, 0], [0, 1, FREE, 0], [0, 0, 1, 0], [FREE, FREE, 0, 1]]
    mask = np.random.default_rng(0).random(model.coef.shape) < 0.7
    mask[-1] = True
    yield "by t-ratio", lambda: cv.restrict(model)
    yield "by mask", lambda: cv.restrict(model, mask=mask)
    yield "Cholesky", lambda: cv.svar(model, order=["U", "e", "rw", "prod"])
    yield "graph", lambda: cv.svar(model, parents={"U": ["e"], "rw": ["U", "prod"]})
    yield "A model", lambda: cv.svar(model, a=chain)
    yield "B model", lambda: cv.svar(model, b=chain)
    yield "AB model", lambda: cv.svar(model, a=feedback, b=np.diag([FREE] * 4))
    yield "Blanchard-Quah", lambda: cv.svar(model, long_run=True)
    yield "discovered", lambda: cv.discover(model)
    yield "weighted", lambda: cv.var(canada, 2, weights=np.linspace(1, 2, len(canada)))


def canadian_vecm(canada: pd.DataFrame) -> Any:
    """The labour market model of Lütkepohl and Krätzig (2004)."""
    long_run, impact = np.full((2, 4, 4), FREE)
    long_run[0, 1:] = long_run[1:, 3] = impact[3, 1] = 0
    model = cv.vecm(canada[["prod", "e", "U", "rw"]], 3, rank=1, trend="restricted_trend")
    return cv.svar(model, long_run=long_run, b=impact)


def cointegrated(canada: pd.DataFrame) -> Iterator[Case]:
    """Error-correction models of the Canadian, Danish and Finnish data."""
    denmark = r_data("denmark", "urca", 'c("LRM", "LRY", "IBO", "IDE")')
    sets = {"Canada": canada, "Denmark": denmark, "Finland": r_data("finland", "urca")}
    for name, data in sets.items():
        for trend, rank in (("const", 2), ("restricted_const", 1), ("restricted_trend", 1)):
            options = {"rank": rank, "trend": trend, "season": None if name == "Canada" else 4}
            yield f"{name}, {trend}", lambda data=data, options=options: cv.vecm(data, 2, **options)
    danish = {"rank": 1, "trend": "restricted_const", "season": 4}
    homogeneous = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1]]
    only_money = [[1], [0], [0], [0]]
    spans = {"beta": {"beta_span": homogeneous}, "alpha": {"alpha_span": only_money}}
    for name, span in (spans | {"both": spans["beta"] | spans["alpha"]}).items():
        yield f"Denmark, {name} restricted", lambda span=span: cv.vecm(denmark, 2, **danish, **span)
    yield "Canada, structural", lambda: canadian_vecm(canada)


def real_data() -> Iterator[Case]:
    """Every model of real data."""
    canada = r_data("Canada", "vars")
    yield from every_term("Canada", canada, 2)
    yield from every_term("US", cv.datasets.us_macro(), 4)
    yield from structures(canada)
    yield from cointegrated(canada)


def dummies(rows: int, lags: int, rng: np.random.Generator) -> np.ndarray:
    """A step and an impulse, at random rows."""
    step, impulse = rng.integers(lags + 10, rows - 10, 2)
    return np.column_stack([np.arange(rows) >= step, np.arange(rows) == impulse]).astype(float)


def random_model(seed: int) -> Any:
    """A VAR of 2 to 8 variables and 1 to 12 lags, on stable data in mixed units."""
    rng = np.random.default_rng(seed)
    k, lags = int(rng.integers(2, 9)), int(rng.integers(1, 13))
    first = rng.uniform(-0.3, 0.3, (k, k)) / np.sqrt(k) + 0.5 * np.eye(k)
    impact = np.eye(k) + np.tril(rng.uniform(-0.5, 0.5, (k, k)), -1)
    rows = 3 * k * lags + int(rng.integers(60, 200))
    data = cv.simulate(
        cv.var_process(first, impact=impact, const=rng.normal(size=k)), rows, seed=seed
    )
    exog = rng.normal(size=(rows, int(rng.integers(0, 3))))
    if seed % 5 < 2:
        exog = np.column_stack([exog, dummies(rows, lags, rng)])
    model = cv.var(
        data * 10.0 ** rng.integers(-6, 7, k),
        lags,
        trend=TRENDS[seed % 4],
        season=[None, 4, 12][rng.integers(3)],
        exog=exog if exog.size else None,
    )
    mask = rng.random(model.coef.shape) < 0.6
    mask[0] = True
    return cv.restrict(model, mask=mask) if seed % 3 == 2 else model


def sweep(count: int) -> Iterator[Case]:
    """Seeded random specifications; every third is restricted."""
    for seed in range(count):
        yield f"sweep {seed}", lambda seed=seed: random_model(seed)


def kinds(seed: int) -> dict[str, Callable[[], Any]]:
    """Each kind of model and result, on fat-tailed data in mixed units with changing variances."""
    rng, names, rows = np.random.default_rng(seed), list("abcd"), 160
    shocks = rng.laplace(size=(rows, 4))
    shocks[rows // 2 :] *= [0.5, 1.0, 1.6, 2.5]
    values = shocks @ (np.eye(4) + 0.6 * np.eye(4, k=-1)).T
    for t in range(1, rows):
        values[t] += (0.5 * np.eye(4) + 0.3 * np.eye(4, k=-1)) @ values[t - 1]
    dates = pd.period_range("1980Q1", periods=rows, freq="Q")
    data = pd.DataFrame((values + 3) * 10.0 ** rng.integers(-3, 4, 4), dates, names)
    lags = 1 + seed % 2
    terms = {"exog": dummies(rows, lags, rng), "season": [None, 4][seed // 2 % 2]}
    model, walks = cv.var(data, lags, **terms), data.cumsum()
    panel = data.assign(unit=np.repeat(["x", "y"], rows // 2))
    chain = np.where(np.eye(4) + np.eye(4, k=-1), FREE, 0)
    long_run, impact = np.where(np.tri(4), FREE, 0), np.full((4, 4), FREE)
    long_run[0, 1], impact[0, 1] = FREE, 0
    equations = {"a": ["b.l0", "c"], "b": ["a.l0", "d"]}
    surprise = pd.Series(shocks[:, 0] + rng.normal(size=rows), dates)
    cases = ("none", "restricted_const", "const", "restricted_trend", "both")

    def vecm(**more: Any) -> Any:
        return cv.vecm(walks, 2, **{"rank": 1} | terms | more)

    plain, few = cv.var(data, lags), {"draws": 40, "seed": seed, "workers": 1}
    prior = {"tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False}
    countries = data.set_axis(dates[np.arange(rows) % 40]).assign(unit=np.arange(rows) // 40)
    wide = data.join(
        pd.DataFrame(
            values @ rng.normal(size=(4, 8)) + rng.normal(size=(rows, 8)), dates, list("efghijkl")
        )
    )
    holed = data.mask(np.arange(rows)[:, None] == [30, 50, 50, 70])
    yearly = data.assign(b=data["b"].where(dates.quarter == 4))
    signs = {"up": {"a": 1, "b": 1}}

    def ordered() -> Any:
        return cv.svar(model, order=names[::-1])

    def factors() -> Any:
        return cv.favar(wide, lags, observed="d", factors=2, slow=list("abefg"))

    return {
        "EGLS": lambda: cv.restrict(model, estimator="egls"),
        "FIML": lambda: cv.restrict(model, estimator="fiml"),
        "gets": lambda: cv.gets(model),
        "Cholesky": lambda: cv.svar(model, order=names[::-1]),
        "A model": lambda: cv.svar(model, a=chain),
        "Blanchard-Quah": lambda: cv.svar(model, long_run=True),
        "both runs": lambda: cv.svar(model, long_run=long_run, b=impact),
        "restricted, then identified": lambda: cv.svar(cv.restrict(model), b=chain),
        "independent": lambda: cv.svar(model, independent=True),
        "volatility": lambda: cv.svar(model, volatility=dates[rows // 2]),
        "discovered": lambda: cv.discover(model),
        "2SLS": lambda: cv.sem(data, equations, lags=lags),
        "3SLS": lambda: cv.sem(data, equations, lags=lags, estimator="3sls"),
        **{f"VECM, {case}": lambda case=case: vecm(trend=case) for case in cases},
        "rank 0": lambda: vecm(rank=0),
        "restricted VECM": lambda: vecm(alpha=[FREE, FREE, FREE, 0]),
        "reduced VECM": lambda: cv.gets(vecm()),
        "structural VECM": lambda: cv.svar(vecm(), order=names),
        "gap": lambda: cv.var(data, lags, exclude="2019Q1..2019Q2", trend="both"),
        "panel": lambda: cv.discover(cv.var(panel, lags, by="unit")),
        "any order": lambda: cv.any_order(model, tiers=[names[:2], names[2:]]),
        "instrument": lambda: cv.proxy_svar(model, surprise, "a"),
        "projections": lambda: cv.local_projections(data, "a", horizon=4, lags=lags),
        "signs": lambda: cv.sign_svar(model, {"up": {"a": 1, "b": 1}}, draws=50, seed=seed),
        "largest share": lambda: cv.max_share(model, "a", 4),
        "prior": lambda: cv.bvar(data, lags, mean=0),
        "restricted beta": lambda: vecm(rank=2, beta=[[1, 0], [0, 1], [0, FREE], [FREE, FREE]]),
        "named shocks": lambda: cv.name_shocks(ordered(), anchors={"a": {"a": -1}}),
        "prior, then an order": lambda: cv.svar(cv.bvar(data, lags, **prior), order=names[::-1]),
        "prior, then an instrument": lambda: cv.proxy_svar(
            cv.bvar(data, lags, **prior), surprise, "a"
        ),
        "common volatility": lambda: cv.bvar(
            data, lags, **prior, volatility="common", draws=100, seed=seed
        ),
        "filled holes": lambda: cv.bvar(holed, lags, **prior, fill=True, draws=100, seed=seed),
        "time effects": lambda: cv.svar(cv.var(countries, lags, by="unit", time_effects=True)),
        "each unit": lambda: cv.each_unit(cv.var(countries, lags, by="unit")),
        "kernel": lambda: cv.over_time(plain, at=[dates[80]]),
        "threshold": lambda: cv.threshold_var(data, lags, "a"),
        "factors": factors,
        "multiplier": lambda: cv.local_projections(
            data, "a", horizon=3, lags=lags, instrument=surprise, multiplier=True
        ),
        "states": lambda: cv.local_projections(
            data, "a", horizon=3, lags=lags, state=data["d"] > data["d"].median()
        ),
        "responses": lambda: cv.irf(
            ordered(), 4, size={"a": 2.0}, cumulative=["b"], level=[0.9, 0.5], **few
        ),
        "responses, joint": lambda: cv.irf(
            plain, 4, interval="joint", bootstrap="block", level=0.5, **few
        ),
        "responses, Hall": lambda: cv.irf(vecm(), 4, interval="hall", generalised=True, **few),
        "responses, every order": lambda: cv.irf(
            cv.any_order(plain, tiers=[names[:2], names[2:]]), 3, **few
        ),
        "responses, signs": lambda: cv.irf(cv.sign_svar(plain, signs, **few), 3, **few),
        "responses, factors": lambda: cv.irf(factors(), 3, **few),
        "responses, exogenous": lambda: cv.irf(model, 3, exog=list(model.coef.index[-1:]), **few),
        "responses, threshold": lambda: cv.irf(
            cv.threshold_var(data, lags, "a", trend="both"),
            3,
            size={"a": -2.0},
            cumulative="b",
            draws=0,
        ),
        "responses, two periods": lambda: cv.irf(cv.over_time(plain, breaks=dates[80]), 3, **few),
        "shares": lambda: cv.fevd(cv.proxy_svar(model, surprise, "a"), 4, cumulative=True, **few),
        "Granger test": lambda: cv.granger(model, ["a", "b"], "d", extra_lags=1),
        "Granger test, HC1": lambda: cv.granger(plain, "a", cov="hc1"),
        "Granger test, Newey-West": lambda: cv.granger(
            plain, "a", "b", cov="newey-west", hac_lags=3
        ),
        "Granger test, leads": lambda: cv.granger(model, "a", ["b", "c"], leads=2),
        "Granger test, subset": lambda: cv.granger(cv.restrict(model), ["a", "b"]),
        "Granger test, by date": lambda: cv.granger(
            cv.var(countries, lags, by="unit", time_effects=True), "a", cov="dates"
        ),
        "Granger test, jackknife": lambda: cv.granger(
            cv.var(countries, lags, by="unit", jackknife=True), "a"
        ),
        "Geweke's measures": lambda: cv.geweke(model, ["a", "d"], "b", frequencies=[0.1, 1.0, 3.0]),
        "rank test": lambda: cv.johansen(walks, 2, trend="restricted_const"),
        "forecast": lambda: cv.forecast(plain, 5, level=[0.9, 0.5]),
        "forecast, panel": lambda: cv.forecast(
            cv.var(countries, lags, by="unit", time_effects=True), 3, **few
        ),
        "forecast, factors": lambda: cv.forecast(factors(), 2, given={"e": [1.0]}, **few),
        "forecast, threshold": lambda: cv.forecast(cv.threshold_var(data, lags, "a"), 3, **few),
        "forecast, volatility": lambda: cv.forecast(
            cv.bvar(data, lags, **prior, volatility="each", draws=100, seed=seed), 3, **few
        ),
        "nowcast": lambda: cv.forecast(
            cv.bvar(yearly[:-2], lags, **prior, aggregate={"b": "growth"}, draws=100, seed=seed),
            4,
            period="Y",
            **few,
        ),
        "one regime": lambda: cv.threshold_var(data, lags, "a").regimes["low"],
        "scenario": lambda: cv.forecast(
            cv.svar(plain), 5, given={"b": data["b"][-2:].tolist()}, shocks="b"
        ),
        "connectedness": lambda: cv.connectedness(model, 6),
        "counterfactual": lambda: cv.counterfactual(
            cv.svar(plain), "a", hold="d", using="d", horizon=6, **few
        ),
    }


def every_kind(count: int) -> Iterator[Case]:
    """Every kind of model and result, on so many seeded samples."""
    for seed in range(count):
        for name, make in kinds(seed).items():
            yield f"{name} {seed}", make
