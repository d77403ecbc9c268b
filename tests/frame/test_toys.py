"""A new scheme and a new sampler get every verb with no change to the package."""

import numpy as np
import pytest
from statsmodels.tsa.api import VAR

import causalvar as cv
import causalvar_r
from causalvar.dynamics.fevd import ShareStatistic
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.resampling.run import run
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from causalvar_r.session import embedded_r
from frame.toy_sampler import scaled
from frame.toy_scheme import news
from support import assert_close, simulated

DATA = simulated()
MODEL = cv.var(DATA, 2)
# The news in the rate is the first Cholesky shock when the rate comes first.
NEWS = news(MODEL, [0, 0, 1])
PEER = VAR(DATA[["rate", "output", "prices"]].to_numpy()).fit(2)
BACK = [1, 2, 0]
RESPONSES = PEER.orth_ma_rep(6)[:, BACK]


def test_one_shock_has_its_responses_sizes_and_bands():
    ours = cv.irf(NEWS, 6, draws=30, seed=1)
    assert ours.shock_names == NEWS.shock_names == ["news"]
    assert_close(ours.point, RESPONSES[:, :, :1])
    cholesky = cv.svar(MODEL, order=["rate", "output", "prices"])
    assert_close(ours.lower, cv.irf(cholesky, 6, draws=30, seed=1).lower[:, :, 2:])
    sized = cv.irf(NEWS, 6, draws=0, size={"news": 0.25}).point
    assert_close(sized, 0.25 * RESPONSES[:, :, :1] / RESPONSES[0, 2, 0])
    assert_close(
        cv.irf(NEWS, 6, draws=0, orthogonal=False).point, PEER.ma_rep(6)[:, BACK][..., BACK]
    )


def test_its_shares_are_of_the_whole_variance():
    assert_close(cv.fevd(NEWS, 6).point[:, :, 0], PEER.fevd(6).decomp[BACK, :, 0].T)
    assert_close(NEWS.sigma, PEER.sigma_u[BACK][:, BACK])


def test_its_history_leaves_the_rest_to_other():
    history = cv.historical_decomposition(NEWS)
    shock = PEER.resid[:, 0] / np.sqrt(PEER.sigma_u[0, 0])
    assert_close(NEWS.shocks["news"], shock)
    paths = PEER.orth_ma_rep(len(shock))[:, BACK, 0]
    expected = np.column_stack([np.convolve(shock, path)[: len(shock)] for path in paths.T])
    assert history.shock_names == ["news", "other"]
    assert_close(history.contributions[:, :, 0], expected)
    assert_close(history.baseline, cv.historical_decomposition(MODEL).baseline)


def test_its_forecasts_and_samples_have_the_whole_covariance():
    upper = PEER.forecast_interval(PEER.endog[-2:], 4)[2]
    assert_close(cv.forecast(NEWS, 4).upper, upper[:, BACK])
    again = cv.var(cv.simulate(NEWS, 20_000, seed=1), 2)
    assert_close(again.sigma, MODEL.sigma, 0.05)


@pytest.mark.parametrize("model", [NEWS, cv.svar(scaled(MODEL), long_run=True)])
def test_every_result_prints_plots_and_saves(model, tmp_path):
    few = {"draws": 9, "seed": 1}
    verbs = [cv.irf(model, 3, **few), cv.fevd(model, 3), cv.historical_decomposition(model)]
    for result in [model, *verbs, cv.forecast(model, 3)]:
        cv.save(result, tmp_path / "saved.json")
        assert cv.load(tmp_path / "saved.json") == result
        assert result.to_latex()
        assert result.plot().axes
    for result in verbs:
        assert set(result.to_frame()["shock"]) >= set(model.shock_names)
        assert f"{model.shock_names[0]}" in repr(result)


@pytest.mark.r
def test_r_reaches_both():
    causalvar_r.expose()
    with embedded_r() as robjects:
        robjects.globalenv["news"] = causalvar_r.to_r(NEWS)
        robjects.globalenv["scaled"] = causalvar_r.to_r(scaled(MODEL))
        seen = np.array(robjects.r('cv_irf(news, 6, draws = 0)$point[, , "news"]'))
        upper = np.array(robjects.r("cv_irf(cv_svar(scaled), 2, draws = 9, seed = 1)$upper"))
    assert_close(seen, RESPONSES[:, :, 0])
    assert_close(upper, cv.irf(cv.svar(scaled(MODEL)), 2, draws=9, seed=1).upper)


def test_a_sampler_gives_weighted_bands_through_later_steps():
    model = cv.svar(scaled(MODEL), order=["rate", "output", "prices"])
    model = cv.name_shocks(model, {"rate": "easing"}, anchors={"easing": {"rate": -1}})
    one, two = (cv.irf(model, 6, draws=4000, level=0.5, seed=1, workers=n) for n in (1, 2))
    assert one == two
    assert "4,000 toy draws" in one.method
    # With weights u, the quantiles of a uniform u are square roots.
    assert_close(one.lower[0, 2, 2], -np.sqrt(0.75) * RESPONSES[0, 2, 0], 0.03)
    assert_close(one.upper[0, 2, 2], -np.sqrt(0.25) * RESPONSES[0, 2, 0], 0.03)


def test_a_step_that_needs_data_cannot_follow_a_sampler():
    with pytest.raises(cv.ModelError, match="'volatility' needs new data"):
        cv.irf(cv.svar(scaled(MODEL), volatility="2005Q1"), draws=5)


def test_one_run_serves_several_statistics():
    settings = settings_for(MODEL.nobs, 20, seed=2)
    options = {"horizon": 3, "orthogonal": True, "cumulated": []}
    both = [ResponseStatistic(**options), ShareStatistic(**options)]
    responses, shares = run(source_of(MODEL, settings), both, settings)
    assert_close(responses.values, cv.irf(MODEL, 3, draws=20, seed=2, keep_draws=True).draws)
    assert_close(shares.values, cv.fevd(MODEL, 3, draws=20, seed=2, keep_draws=True).draws)


def test_a_bootstrap_draw_knows_its_constants():
    settings = settings_for(MODEL.nobs, 1, seed=2, bias_correct=False)
    draws = source_of(MODEL, settings).sampler(0, 1)
    assert_close(
        draws.term_coefficients()[0], VAR(draws.series[0] + draws.origin).fit(2).params[:1]
    )
