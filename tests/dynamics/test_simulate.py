import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import causalvar as cv
from support import IMPACT, LAGS, assert_close, simulated


def test_a_process_has_its_mean_and_covariance():
    truth = cv.var_process(LAGS[0], impact=IMPACT, const=[1.0, 0.0, -1.0])
    sample = cv.simulate(truth, 100_000, seed=0)
    assert_close(sample.mean(), np.linalg.solve(np.eye(3) - LAGS[0], [1.0, 0.0, -1.0]), 0.02)
    assert_close(sample.cov(), linalg.solve_discrete_lyapunov(LAGS[0], IMPACT @ IMPACT.T), 0.03)


def test_a_persistent_process_is_stationary_from_its_first_row():
    truth = cv.var_process([[0.999]])
    first = [cv.simulate(truth, 1, seed=seed).iloc[0, 0] for seed in range(200)]
    assert np.var(first) == pytest.approx(1 / (1 - 0.999**2), rel=0.3)


def test_the_seed_is_recorded_and_repeats_the_sample():
    truth = cv.var_process(LAGS)
    sample = cv.simulate(truth, 30)
    assert cv.simulate(truth, 30, seed=sample.attrs["seed"]).equals(sample)
    assert not cv.simulate(truth, 30, seed=sample.attrs["seed"] ^ 1).equals(sample)


def test_a_fitted_model_keeps_its_dates_and_terms():
    data = simulated(rows=4000).reset_index(drop=True)
    oil = pd.DataFrame({"oil": np.cos(np.arange(4000.0))})
    data["output"] += 3 * oil["oil"] + 4 * (np.arange(4000) % 4 == 1) + np.arange(4000) / 100
    options = {"trend": "both", "season": 4, "exog": oil}
    model = cv.var(data, 2, **options)
    sample = cv.simulate(model, model.nobs, seed=0)
    assert sample.index.equals(model.resid.index)
    again = cv.var(pd.concat([data[:2], sample]), 2, **options)
    assert ((again.coef - model.coef) / model.stderr).abs().max(axis=None) < 4
    with pytest.raises(cv.ModelError, match="'oil' for only 3,998 rows"):
        cv.simulate(model, 3999)


def test_dates_go_on_until_the_calendar_ends():
    model = cv.var(simulated(), 2)
    assert str(cv.simulate(model, 122, seed=0).index[-1]) == "2020Q4"
    assert isinstance(cv.simulate(model, 50_000, seed=0).index, pd.RangeIndex)


def test_weights_and_a_break_in_variance_are_kept():
    data = simulated(np.zeros((1, 3, 3)), np.eye(3), rows=2000, mean=0.0).reset_index(drop=True)
    data[1000:] *= [2.0, 3.0, 4.0]
    weighted = cv.var(data, 0, weights=np.repeat([1.0, 0.25], 1000))
    for model, ratios in [
        (weighted, [2, 2, 2]),
        (cv.svar(cv.var(data, 0), volatility=1000), [2, 3, 4]),
    ]:
        for shocks in ("normal", "residual"):
            sample = cv.simulate(model, 2000, shocks=shocks, seed=0)
            np.testing.assert_allclose(sample[1000:].std() / sample[:1000].std(), ratios, rtol=0.15)


def test_a_vecm_keeps_its_relation():
    data = simulated(np.array([[[0.5, 0.5], [0.0, 1.0]]]), np.eye(2), rows=300)
    model = cv.vecm(data, 1, rank=1)
    sample = cv.simulate(model, 3000, seed=0)
    assert (sample @ model.beta).std().item() < 0.2 * sample.std().min()


def test_shocks_may_be_student_t_or_the_models_own():
    sample = cv.simulate(cv.var_process([[0.0]]), 5000, shocks=5, seed=0)
    assert stats.kstest(sample["y1"] / np.sqrt(3 / 5), "t", args=(5,)).pvalue > 0.01
    model = cv.var(simulated(rows=30), 0)
    assert len(cv.simulate(model, 500, shocks="residual", seed=0).drop_duplicates()) == 30


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"nobs": 0}, "nobs"),
        ({"nobs": 10**9}, "limit"),
        ({"nobs": 5000}, "explosive"),
        ({"nobs": 5, "shocks": 2}, "above 2"),
        ({"nobs": 5, "shocks": "residual"}, "fitted model"),
        ({"nobs": 5, "shocks": "wild"}, "normal"),
    ],
)
def test_bad_requests_are_named(options, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.simulate(cv.var_process([[1.5]]), **options)


def test_a_process_matches_labelled_parameters_by_name():
    impact = pd.DataFrame([[1.0, 0.0], [0.5, 2.0]], ["b", "a"], ["b", "a"])
    const = pd.Series({"b": 1.0, "a": 3.0})
    truth = cv.var_process(np.eye(2) / 2, impact=impact, const=const, names=["a", "b"])
    assert truth.impact.to_numpy().tolist() == [[2.0, 0.5], [0.0, 1.0]]
    assert truth.const.tolist() == [3.0, 1.0]
    assert cv.var_process(np.eye(2) / 2, impact=impact).names == ["b", "a"]
