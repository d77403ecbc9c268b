"""Each kernel of the bootstrap against a short numpy twin, at sizes around the vector width."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from causalvar.kernels.least_squares import solve_subsets, solve_systems
from causalvar.kernels.moments import lag_moments
from causalvar.kernels.series import rebuild, responses
from causalvar.kernels.stability import correct_bias
from support import assert_close

sizes = {"k": st.integers(1, 10), "lags": st.integers(0, 4), "seed": st.integers(0, 99)}


def radius(lag_matrices):
    lags, k, _ = lag_matrices.shape
    companion = np.vstack([np.hstack(lag_matrices), np.eye(k * (lags - 1), k * lags)])
    return np.abs(np.linalg.eigvals(companion)).max()


@given(**sizes, count=st.integers(1, 19))
def test_rebuild_follows_the_recursion(k, lags, seed, count):
    rng = np.random.default_rng(seed)
    a, start = rng.normal(size=(lags, k, k)) / (3 * k), rng.normal(size=(lags, k))
    drift, errors = rng.normal(size=(2, 70, k))
    rows, factors = rng.integers(0, 70, (count, 70)), rng.normal(size=(count, 70))
    expected = np.concatenate(
        [np.tile(start, (count, 1, 1)), drift + errors[rows] * factors[..., None]], axis=1
    )
    for t in range(lags, lags + 70):
        expected[:, t] += sum(expected[:, t - 1 - j] @ a[j].T for j in range(lags))
    assert_close(rebuild(a, start, drift, errors, rows, factors), expected, 1e-13)


@given(**sizes)
def test_responses_follow_the_recursion(k, lags, seed):
    rng = np.random.default_rng(seed)
    a, impact = rng.normal(size=(3, lags, k, k)) / k, rng.normal(size=(3, k, k))
    expected = [impact]
    for h in range(1, 7):
        expected.append(
            sum((a[:, j] @ expected[h - 1 - j] for j in range(min(h, lags))), 0 * impact)
        )
    assert_close(responses(a, impact, 6), np.stack(expected, axis=1), 1e-13)


@given(**sizes, d=st.integers(0, 6))
def test_moments_equal_those_of_the_lag_matrix(k, lags, seed, d):
    rng = np.random.default_rng(seed)
    series, terms = rng.normal(size=(2, 30 + lags, k)), rng.normal(size=(30, d))
    found = lag_moments(series, lags, np.array([[0, 0, 30]]), terms, terms.T @ terms)
    for y, moments in zip(series, found, strict=True):
        z = np.hstack([*(y[lags - j : -j] for j in range(1, lags + 1)), terms, y[lags:]])
        assert_close(moments, z.T @ z, 1e-13)


@given(k=st.integers(1, 10), m=st.integers(0, 20), seed=st.integers(0, 99))
def test_systems_equal_least_squares(k, m, seed):
    z = np.random.default_rng(seed).normal(size=(60, m + k))
    coef, cross, inexact = solve_systems((z.T @ z)[None], m)
    expected = np.linalg.lstsq(z[:, :m], z[:, m:])[0]
    resid = z[:, m:] - z[:, :m] @ expected
    assert_close(coef[0], expected, 1e-11)
    assert_close(cross[0], resid.T @ resid, 1e-11)
    assert not inexact[0]


@given(k=st.integers(1, 9), seed=st.integers(0, 99))
def test_subsets_equal_least_squares_with_and_without_the_constant(k, seed):
    rng = np.random.default_rng(seed)
    z = np.hstack([np.ones((60, 1)), 3 + rng.normal(size=(60, 9 + k))])
    free = np.vstack([rng.random((10, k)) < 0.5, np.triu(rng.random((k, k)) < 0.5, 1)])
    shift = np.r_[0, z[:, 1:].mean(axis=0)]
    moments = (z - shift).T @ (z - shift)
    coef, cross, _ = solve_subsets(moments[None], free[None], shift[None], 0)
    expected = np.zeros(free.shape)
    for i in range(k):
        expected[free[:, i], i] = np.linalg.lstsq(z[:, free[:, i]], z[:, 10 + i])[0]
    resid = z[:, 10:] - z @ expected
    assert_close(coef[0, 1:], expected[1:], 1e-10)
    assert_close(cross[0], resid.T @ resid, 1e-10)


def test_a_badly_conditioned_draw_is_marked():
    z = np.random.default_rng(0).normal(size=(2, 50, 4))
    z[1, :, 1] = z[1, :, 0] + 1e-5 * z[1, :, 1]
    assert solve_systems(z.transpose(0, 2, 1) @ z, 3)[2].tolist() == [False, True]


@settings(max_examples=150)
@given(
    k=st.integers(1, 9),
    lags=st.integers(1, 5),
    seed=st.integers(0, 999),
    target=st.sampled_from([0.3, 0.9, 0.999, 0.99999, 1.00001, 1.001, 1.2]),
)
def test_stability_agrees_with_eigenvalues(k, lags, seed, target):
    a = np.random.default_rng(seed).normal(size=(lags, k, k)) / np.sqrt(k)
    a *= (target / radius(a)) ** np.arange(1, lags + 1)[:, None, None]
    ones = np.ones_like(a)
    assert correct_bias(a[None], ones, ones, 0)[1][0] == (target > 1)


def test_the_correction_is_shrunk_until_stable_and_skipped_if_explosive():
    draws = np.array([0.5, 0.93, 1.01]).reshape(3, 1, 1, 1)
    shares, unstable = correct_bias(draws, np.full((1, 1, 1), -0.1), np.ones((1, 1, 1)), 7)
    np.testing.assert_allclose(shares, [1, 0.7, 0], atol=1 / 128)
    assert 0.93 + 0.1 * shares[1] < 1
    assert unstable.tolist() == [False, False, True]
