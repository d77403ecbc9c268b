"""The shock that explains most of a variable."""

import numpy as np
import pytest
from scipy import optimize

import causalvar as cv
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from support import assert_close, simulated

VAR = cv.var(simulated(), 2)


@pytest.mark.parametrize("cumulative", [False, True])
def test_the_share_is_the_most_that_a_direct_search_finds(cumulative):
    rows = cv.irf(VAR, 7, draws=0, cumulative=cumulative).point[:, 2]
    found = optimize.minimize(lambda q: -np.sum((rows @ q) ** 2) / (q @ q), np.ones(3))
    model = cv.max_share(VAR, "rate", 8, cumulative=cumulative)
    assert model.share == pytest.approx(-found.fun / np.sum(rows**2))
    assert model.share == pytest.approx(cv.fevd(model, 8, cumulative=cumulative).point[7, 2, 0])
    assert cv.irf(model, 7, draws=0, cumulative=cumulative).point[:, 2].sum() > 0


def test_over_one_step_it_is_the_targets_own_error():
    model = cv.max_share(VAR, "rate", 1)
    assert model.share == pytest.approx(1)
    assert_close(model.impact["rate"], VAR.sigma["rate"] / np.sqrt(VAR.sigma.iloc[2, 2]))


def test_each_draw_finds_the_shock_anew():
    model, settings = cv.max_share(VAR, "rate", 8), settings_for(VAR.nobs, 8, seed=1, workers=1)
    statistic = ResponseStatistic(horizon=2, orthogonal=True, cumulated=[])
    quick, plain = (bootstrap(model, statistic, settings, plain=each) for each in (False, True))
    assert_close(quick.values, plain.values, 1e-6)
    assert cv.refit(model, lags=1).share == cv.max_share(cv.var(simulated(), 1), "rate", 8).share


def test_two_shocks_that_explain_as_much_are_warned_of():
    data = simulated(np.array([[[0.0, 1.0], [0.0, 0.0]]]), np.eye(2), rows=3000)
    with pytest.warns(cv.CausalVarWarning, match="second shock"):
        cv.max_share(cv.var(data, 1), "y1", 4)
