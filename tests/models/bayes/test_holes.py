"""Mixed frequencies and missing values."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal
from statsmodels.tsa.statespace.mlemodel import MLEModel

import causalvar as cv
from causalvar.kernels.gibbs import complete
from causalvar.models.base.design import Design
from causalvar.models.bayes.holes import prepare_with_holes
from causalvar.models.bayes.minnesota import Hyper
from causalvar.models.bayes.sweeps import Standardised
from causalvar.models.bayes.unobserved import Unobserved
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from comparisons.studies.latent_coverage import IMPACT, LAG, hidden_months, quarterly, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

PRIOR = {"mean": 0, "tightness": 0.5, "sum_of_coefficients": False, "single_unit_root": False}
SHORT = {"draws": 40, "seed": 1, "workers": 1, **PRIOR}
TRUTH = simulated(np.random.default_rng(3), 120)[0]
MIXED = TRUTH.assign(b=quarterly(TRUTH["b"], "mean"))
MEAN = {"b": "mean"}


def completed(model, count=20):
    return source_of(model, settings_for(model.nobs, count, seed=1)).sampler(0, count).completed


def test_at_fixed_parameters_the_draws_are_those_of_a_kalman_smoother():
    data = TRUTH.assign(b=quarterly(TRUTH["b"], "growth"))
    data.iloc[[50, 51, -1], 2] = data.iloc[-1, 1] = np.nan
    smoother = MLEModel(data.to_numpy(), k_states=15, k_posdef=3)
    design, transition = np.eye(3, 15), np.eye(15, k=-3)
    design[1, 1::3], transition[:3, :3] = np.array([1, 2, 3, 2, 1]) / 3, LAG
    smoother["design"], smoother["transition"] = design, transition
    smoother["selection"], smoother["state_cov"] = np.eye(15, 3), IMPACT @ IMPACT.T
    smoother.initialize_stationary()
    theirs = smoother.ssm.smooth()

    model = cv.bvar(data, 1, aggregate={"b": "growth"}, fill=True, **SHORT)
    own = Standardised(model._fit.design.sample, model.recipe[0].options)
    walker, scale, draws = own.walker(Hyper(1.0, 0.0, 0.0), 0), own.scale, []
    walker.state.coef[:] = (
        np.vstack([scale[:, None] * LAG.T, (LAG - np.eye(3)) @ own.centre]) / scale
    )
    walker.state.whitening[:] = np.linalg.inv(IMPACT / scale[:, None])
    for _ in range(4000):
        complete(walker.random, walker.problem, walker.holes, walker.state)
        draws.append(own.centre + scale * walker.state.table[20:])
    deviations = np.sqrt(np.abs(theirs.smoothed_state_cov.diagonal()[20:, :3]))
    errors = np.abs(np.mean(draws, axis=0) - theirs.smoothed_state.T[20:, :3])
    assert (errors < 0.06 * deviations + 1e-6).all()
    assert_allclose(np.std(draws, axis=0), deviations, rtol=0.05, atol=1e-6)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("mean", {"volatility": "common", "pandemic": "2008-03"}),
        ("growth", {"volatility": "each", "exclude": "2004-02..2004-04"}),
        ("sum", {"tails": 5}),
        ("last", {}),
    ],
)
def test_every_draw_meets_its_aggregates_and_keeps_what_was_observed(kind, options):
    def observe(column):
        return 3 * quarterly(column, "mean") if kind == "sum" else quarterly(column, kind)

    data = TRUTH.assign(b=observe(TRUTH["b"] + 500))
    model = cv.bvar(data, 2, aggregate={"b": kind}, **SHORT, **options)
    for table in (*completed(model, 5), model.filled.to_numpy()):
        drawn = pd.DataFrame(table, model.filled.index, model.names).reindex(data.index)
        errors = (drawn.assign(b=observe(drawn["b"])) - data).abs()
        assert errors.max(axis=None) < 1e-10
        assert errors["b"].count() >= 36
    assert (model.filled_stderr[["a", "c"]] == 0).all(axis=None)


def test_no_holes_give_the_conjugate_model():
    plain, filled = cv.bvar(TRUTH, 2), cv.bvar(TRUTH, 2, fill=True)
    assert_array_equal(filled.coef, plain.coef)
    assert filled.log_evidence == plain.log_evidence
    assert_array_equal(filled.filled, TRUTH)


def test_holes_at_the_end_give_a_conditional_forecast():
    data = TRUTH.copy()
    data.iloc[-2:, 0] = data.iloc[-1, 1] = np.nan
    model = cv.bvar(data, 1, fill=True, **SHORT | {"draws": 3000})
    theirs = cv.forecast(cv.bvar(data, 1, **PRIOR), 2, given="known", draws=1000, seed=1)
    assert_allclose(model.filled[-2:], theirs.point, atol=0.06)
    assert_allclose(model.filled_stderr[-2:], theirs.stderr, rtol=0.05, atol=1e-9)


def test_intervals_cover_hidden_months():
    assert 0.85 < hidden_months("mean", 3, tightness=0.5) < 0.95


def test_tables_of_several_frequencies_are_joined():
    slow = TRUTH["b"].groupby(TRUTH.index.asfreq("Q")).mean()
    by_hand = cv.bvar(MIXED[["a", "c", "b"]], 1, aggregate=MEAN, **SHORT)
    for data in (
        [TRUTH[["a", "c"]], slow],
        (TRUTH[["a", "c"]].to_timestamp(), slow.to_timestamp().to_frame()),
        {"a": TRUTH["a"], "c": TRUTH["c"], "b": slow.rename(None)},
    ):
        assert_allclose(cv.bvar(data, 1, aggregate=MEAN, **SHORT).filled, by_hand.filled, atol=1e-4)


def test_a_refit_reads_nothing_after_its_end():
    later = MIXED.copy()
    later.loc["2006-03":] += 100
    models = [cv.bvar(data, 1, aggregate=MEAN, **SHORT) for data in (MIXED, later)]
    fresh = cv.bvar(MIXED[:"2006-02"], 1, aggregate=MEAN, **SHORT)
    for cut in (
        *(cv.refit(each, end="2006-02") for each in models),
        cv.refit(models[1], MIXED[:74]),
    ):
        assert_array_equal(cut.filled, fresh.filled)


def test_a_nowcast_uses_the_quarters_known_months():
    data = MIXED.copy()
    data.iloc[-1, 1:] = np.nan
    model = cv.bvar(data, 1, aggregate=MEAN, fill=True, **SHORT | {"draws": 500})
    nowcast = cv.forecast(model, 3, period="Q", seed=1)
    assert nowcast.point.loc["2009Q4", "b"] == pytest.approx(
        model.filled["b"][-3:].mean(), abs=0.02
    )
    spread = completed(model, 1000)[:, -3:, 1].mean(axis=1).std()
    assert nowcast.stderr.loc["2009Q4", "b"] == pytest.approx(spread, rel=0.05)


@settings(max_examples=3)
@given(st.lists(st.integers(-30, 30), min_size=3, max_size=3))
def test_units_do_not_matter(powers):
    units = 2.0 ** np.array(powers)
    plain, other = (cv.bvar(data, 1, aggregate=MEAN, **SHORT) for data in (MIXED, MIXED * units))
    assert_allclose(other.filled / units, plain.filled, atol=1e-4)


@pytest.mark.parametrize(("kind", "root"), [("growth", 0), ("growth", 0.6), ("mean", 0.95)])
def test_the_prior_finds_the_months_variance_from_the_quarters(kind, root):
    months = signal.lfilter([2], [1, -root], np.random.default_rng(0).standard_normal(30_000))
    column = pd.Series(months, pd.period_range("2000-01", periods=len(months), freq="M"))
    table = pd.DataFrame({"b": quarterly(column, kind).to_numpy()})
    design = Design(sample=prepare_with_holes(table, {"b": kind}, False)[0], lags=1)
    unobserved = Unobserved(design, {"aggregate": {"b": kind}, "spans": {"b": 3}})
    assert unobserved.own_variances(np.ones(design.nobs, bool)) == pytest.approx([4], rel=0.07)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (MIXED.assign(b=np.nan), {"aggregate": MEAN}, "'b' has no observation"),
        (TRUTH.assign(c=np.nan), {"fill": True}, "'c' has no observation"),
        (
            MIXED.assign(b=MIXED["b"].shift(-2)),
            {"aggregate": MEAN},
            "2000-01, which is not the last",
        ),
        (MIXED.assign(b=MIXED["b"].bfill()), {"aggregate": MEAN}, "neighbouring rows"),
        (MIXED.drop(MIXED.index[9]).to_numpy(), {"aggregate": {"y2": "sum"}}, "out of step"),
        (MIXED, {}, "aggregate="),
        (MIXED, {"fill": True}, "aggregate="),
        ([TRUTH["a"], TRUTH["b"].groupby(TRUTH.index.asfreq("Q")).sum()], {}, "aggregate="),
        ([TRUTH["a"], TRUTH["b"].reset_index(drop=True)], {}, "cannot be joined"),
        (MIXED, {"aggregate": {"b": "average"}}, "'mean', 'sum', 'last' or 'growth'"),
        (MIXED, {"aggregate": {"bb": "mean"}}, "there is no 'bb'"),
        (MIXED, {"aggregate": "b"}, "names columns and their kinds"),
        (MIXED.assign(a=TRUTH["a"].mask(TRUTH["a"] > 2)), {"aggregate": MEAN}, "'a' has no value"),
        (MIXED[:10], {"aggregate": MEAN}, "too few values"),
    ],
)
def test_bad_input_is_refused_by_name(data, options, message):
    with pytest.raises(cv.CausalVarError, match=message):
        cv.bvar(data, 1, **SHORT, **options)
