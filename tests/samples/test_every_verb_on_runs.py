"""No verb lags across a break.

Excluded values are not kept, so they cannot matter. What could go wrong is that the last row of
one run is taken for a lag of the next run's first. Then the order of the runs would matter.
"""

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.present.chart import chart_of
from every_model import VERBS, data
from every_verb import NAMES

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

RUNS = [data(rows, seed).to_numpy() + seed / 4 for seed, rows in enumerate((50, 61, 44, 53))]
# The first and the last run stay, as simulations start from one and forecasts from the other.
ORDERS = ((0, 1, 2, 3), (0, 2, 1, 3))


def with_gaps(order, filler):
    values = np.vstack([part for j in order for part in (RUNS[j], np.full((2, 4), filler))])[:-2]
    table = pd.DataFrame(values, pd.period_range("1960Q1", periods=len(values), freq="Q"), NAMES)
    return table, {"exclude": table.index[(table == filler).all(axis=1)]}


def as_panel(order, filler):
    dates = pd.period_range("1960Q1", periods=70, freq="Q")
    units = (pd.DataFrame(RUNS[j], dates[: len(RUNS[j])], NAMES) for j in order)
    table = pd.concat(rows.assign(unit=place) for place, rows in enumerate(units))
    table.loc[dates[20], NAMES] = filler
    return table, {"by": "unit", "exclude": dates[20]}


def on_model(verb, fit=lambda table, **rows: cv.var(table, 2, **rows)):
    return lambda table, **rows: verb(fit(table, **rows), list(NAMES))


def found(table, **rows):
    return cv.discover(cv.var(table, 1, **rows), tiers=[[name] for name in NAMES])


def instrumented(table, **rows):
    instrument = table.drop(columns=NAMES[1:]).rename(columns={NAMES[0]: "z"})
    model = cv.proxy_svar(
        cv.var(table, 2, **rows), instrument.assign(z=np.tanh(instrument["z"])), NAMES[0]
    )
    return cv.irf(cv.name_shocks(model, ["first"]), 2, draws=4, seed=1, workers=1)


def signed(model, names):
    model = cv.sign_svar(model, {"first": {names[0]: 1, names[1]: 1}}, draws=20, seed=1, workers=1)
    return model.impact


CALLS = {name: on_model(verb) for name, verb in VERBS.items()} | {
    "arrow_support": on_model(VERBS["arrow_support"], found),
    "check_structure": on_model(VERBS["check_structure"], found),
    "chow_test": on_model(lambda m, n: cv.chow_test(m, "1970Q1")),
    "compare": lambda table, **rows: cv.compare([cv.var(table, p, **rows) for p in (1, 3)]),
    "es": on_model(lambda m, n: cv.serial_test(m, kind="es")),
    "granger hac": on_model(lambda m, n: cv.granger(m, n[0], cov="newey-west")),
    "independent": on_model(lambda m, n: cv.svar(m, independent=True)),
    "select_lags": lambda table, **rows: cv.select_lags(table, 3, **rows),
    "johansen of data": lambda table, **rows: cv.johansen(table, 2, **rows),
    "vecm of data": lambda table, **rows: cv.vecm(table, 2, rank=2, **rows),
    "analyze": lambda table, **rows: (
        cv.analyze(table, lags=1, draws=0, workers=1, seed=0, **rows).model
    ),
    "proxy_svar": instrumented,
    "sign_svar": on_model(signed),
    "bvar": lambda table, **rows: cv.bvar(table, 2, **rows),
    "unit_roots": on_model(lambda m, n: cv.unit_roots(m)),
    "local_projections": lambda table, **rows: cv.local_projections(
        table, NAMES[0], horizon=3, lags=1, **rows
    ),
    "projections by newey-west": lambda table, **rows: cv.local_projections(
        table, NAMES[0], horizon=3, lags=1, cov="newey-west", **rows
    ),
}
# These follow the rows through time, or draw among them.
BY_PLACE = {"forecast, paths", "arrow_support", "diagnose", "monte_carlo", "simulate", "stability"}
# A projection's lead may rightly land beyond a gap, at its own date.
LEADS = {(with_gaps, verb) for verb in CALLS if "projections" in verb}
# Posterior draws give each random number to a regressor, and units' dummies are among those.
DRAWN = {(as_panel, "sign_svar")}
REFUSED = {(as_panel, verb) for verb in ("chow_test", "monte_carlo", "stability")}


def numbers(result):
    table = result if isinstance(result, pd.DataFrame) else result.to_frame()
    table = table.drop(columns=["lower", "upper"], errors="ignore").select_dtypes("float")
    return np.sort(table.to_numpy(), axis=0)


@pytest.mark.parametrize("verb", CALLS)
@pytest.mark.parametrize("sample", [with_gaps, as_panel])
def test_a_verb_ignores_excluded_values_and_the_order_of_runs_or_refuses(sample, verb):
    def call(order, filler):
        table, rows = sample(order, filler)
        return CALLS[verb](table, **rows)

    if (sample, verb) in REFUSED:
        with pytest.raises(cv.ModelError, match="panel"):
            call(ORDERS[0], 1e3)
        return
    moved = verb not in BY_PLACE and (sample, verb) not in LEADS | DRAWN
    first, second = call(ORDERS[0], 1e3), call(ORDERS[moved], -7.5)
    np.testing.assert_allclose(numbers(second), numbers(first), rtol=1e-5, atol=1e-7)
    if isinstance(first, cv.Result) and first._chart:
        chart_of(first)
