"""``discover(impose=False)``: the order of a search, with the full Cholesky factor."""

import numpy as np
import pytest

import causalvar as cv
import causalvar_r
from causalvar.core.recipe import replay
from causalvar.core.record import record
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
DATA = cv.datasets.us_macro()[["rate", "unemployment", "gdp", "money"]].iloc[:120]
METHODS = [{"method": name} for name in ("gets", "shape", "graph", "chain")]
METHODS += [{"method": "graph", "lagged": True}, {"tiers": [["money"], ["gdp"]]}]
MODELS = {
    "var": lambda: cv.var(DATA, 2),
    "subset": lambda: cv.restrict(cv.var(DATA, 2)),
    "vecm": lambda: cv.vecm(DATA, 2, rank=2),
}


@record
class Impact:
    def __call__(self, draws):
        return np.concatenate([draws.impact[:, None], draws.lag_matrices], axis=1)


@pytest.mark.parametrize("options", METHODS, ids=str)
@pytest.mark.parametrize("kind", MODELS)
def test_it_is_the_cholesky_model_in_the_order_found(kind, options, tmp_path):
    model = MODELS[kind]()
    found = cv.discover(model, **options, impose=False)
    assert found.order == cv.discover(model, **options).order
    cholesky = cv.svar(model, order=found.order)
    for field in ("impact", "coef", "stderr", "lag_matrices"):
        assert_close(getattr(found, field), getattr(cholesky, field), 1e-12)
    assert len(found.arrows) == 6
    assert_close(replay(found.recipe, found._fit.design.sample).impact, found.impact)
    cv.save(found, tmp_path / "found.json")
    assert cv.load(tmp_path / "found.json") == found
    settings = settings_for(found.nobs, 4, seed=3, bias_correct=False, workers=1)
    fast, plain = (bootstrap(found, Impact(), settings, plain=p).values for p in (False, True))
    assert_close(fast, plain, 1e-7)


def test_bands_repeat_the_search_unless_it_is_held():
    model = cv.var(DATA, 2)
    found, few = cv.discover(model, "chain", impose=False), {"draws": 60, "seed": 1, "workers": 1}
    searched, held = cv.irf(found, 2, **few), cv.irf(found, 2, reselect=False, **few)
    assert_close(held.upper, cv.irf(cv.svar(model, order=found.order), 2, **few).upper)
    first, last = (model.names.index(found.order[place]) for place in (0, -1))
    assert held.upper[0, first, last] == held.lower[0, first, last] == 0
    assert searched.upper[0, first, last] > searched.lower[0, first, last]


def test_a_refit_searches_again():
    options = {"method": "graph", "lagged": True, "alpha": 0.2, "impose": False}
    again = cv.refit(cv.discover(cv.var(DATA, 2), **options), lags=1)
    assert again == cv.discover(cv.var(DATA, 1), **options)


@pytest.mark.r
def test_vars_agrees():
    check = causalvar_r.crosscheck(cv.discover(cv.var(DATA, 2), "chain", impose=False))
    assert check.ok
