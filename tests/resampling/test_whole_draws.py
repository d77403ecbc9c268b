"""Every draw carries the coefficients of its terms, and keeps its number."""

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.core.record import record
from causalvar.models.base.draws import parameters_of
from causalvar.models.base.sampler import Source
from causalvar.models.bayes.chain import ChainSampler
from causalvar.resampling.bootstrap import LagMatrices, bootstrap, bootstrap_source
from causalvar.resampling.run import run
from causalvar.resampling.settings import settings_for
from every_model import data, model_and_names, outside

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

DATA = data()
WITH_TERMS = cv.var(DATA, 1, trend="both", exog=outside(DATA.index))
KINDS = ["terms", "weights", "no constant", "subset", "fiml", "gets", "reduced svar", "found"]
KINDS += ["long run", "vecm", "restricted vecm", "reduced vecm", "sem", "gap", "panel"]
MORE = {
    "thinned terms": lambda: cv.restrict(WITH_TERMS, estimator="egls"),
    "recursive without terms": lambda: cv.gets(cv.svar(WITH_TERMS), keep=[]),
    "restricted trend": lambda: cv.vecm(DATA, 2, rank=1, trend="restricted_trend", season=4),
}


@pytest.mark.parametrize("kind", [*KINDS, *MORE])
def test_the_terms_from_cross_products_are_those_of_a_plain_fit(kind):
    model = MORE[kind]() if kind in MORE else model_and_names(kind, DATA)[0]
    settings = settings_for(model.nobs, 4, bias_correct=False, seed=1, workers=1)
    quick, plain = (bootstrap_source(model, settings, plain=p).sampler(0, 4) for p in (False, True))
    np.testing.assert_allclose(quick.terms, plain.terms, rtol=1e-4, atol=1e-6)


def test_after_the_correction_the_residuals_are_still_orthogonal_to_the_terms():
    draws = bootstrap_source(WITH_TERMS, settings_for(WITH_TERMS.nobs, 4, seed=1)).sampler(0, 4)
    series, terms = draws.series + draws.origin, draws.design.terms()
    fitted = series[:, :-1] @ draws.lag_matrices[:, 0].mT + terms @ draws.term_coefficients()
    assert not np.allclose(draws.terms, draws.term_coefficients())
    np.testing.assert_allclose(terms.T @ (series[:, 1:] - fitted), 0, atol=1e-7)


def test_an_excluded_exogenous_variable_does_not_widen_a_forecast():
    frame = cv.datasets.us_macro()[["unemployment", "rate"]]
    model = cv.var(frame, 2, exog=outside(frame.index, ["oil"]))
    mask = pd.DataFrame(True, model.coef.index, model.names)
    mask.loc["oil", "rate"] = False
    masked = cv.restrict(model, mask=mask)
    calm, wild = (
        cv.forecast(masked, 1, exog={"oil": [oil]}, draws=100, seed=1).stderr.iloc[0]
        for oil in (0.0, 20.0)
    )
    assert wild["rate"] == pytest.approx(calm["rate"], rel=1e-12)
    assert wild["unemployment"] > 1.2 * calm["unemployment"]


@record
class OnlyIfPersistent:
    least: float

    def __call__(self, draws):
        own = draws.lag_matrices[:, 0, 0, 0]
        return np.where(own > self.least, own, np.nan)


def test_draws_that_remain_keep_their_numbers():
    settings = settings_for(WITH_TERMS.nobs, 60, seed=1, workers=2)
    every = bootstrap(WITH_TERMS, LagMatrices(), settings).values[:, 0, 0, 0]
    some = bootstrap(WITH_TERMS, OnlyIfPersistent(least=float(np.median(every))), settings)
    assert len(some.numbers) == 30
    np.testing.assert_array_equal(some.values, every[some.numbers])


def test_a_chain_that_was_run_once_is_handed_out_in_its_order():
    fit = cv.var(DATA[["a"]], 1)._fit
    coef = np.arange(100.0)[:, None, None] * np.ones((2, 1))
    places = np.arange(0, 75, 5)
    chain = ChainSampler(design=fit.design, coef=coef, sigma=np.ones((100, 1, 1)), places=places)
    source = Source(sampler=chain, centre=parameters_of(fit), noun="draw")
    drawn = run(source, [LagMatrices()], settings_for(fit.design.nobs, 20, workers=2))[0]
    assert drawn.values.ravel().tolist() == [*places, *places[:5]]
