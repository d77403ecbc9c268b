"""The identified set is exact, and its robust region covers."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, optimize

import causalvar as cv
from causalvar.identification.signs.bounds import identified_set, shortest_cover
from causalvar.kernels.cones import projected_lengths
from comparisons.studies import sign_coverage
from support import assert_close, simulated

ONE = {"seed": 1, "workers": 1}
SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize("cumulative", [False, True])
def test_with_two_variables_the_set_is_the_range_over_an_arc(cumulative):
    reduced = cv.var(simulated()[["output", "prices"]], 2)
    model = cv.sign_svar(reduced, {"supply": {"output": 1, "prices": -1}}, draws=100, **ONE)
    found = cv.irf(model, 6, draws=0, interval="robust", cumulative=cumulative)
    cholesky = cv.irf(reduced, 6, draws=0, cumulative=cumulative).point
    ends = np.array([-np.pi / 2, -np.arctan2(*cholesky[0, 1])])
    peak = np.arctan2(cholesky[..., 1], cholesky[..., 0])
    for sign, bound in ((1, found.most), (-1, found.least)):
        at_ends = (sign * cholesky @ [np.cos(ends), np.sin(ends)]).max(axis=2)
        top = peak if sign > 0 else peak - np.pi * np.sign(peak)
        within = (ends[0] <= top) & (top <= ends[1])
        expected = np.where(within, np.linalg.norm(cholesky, axis=2), at_ends)
        np.testing.assert_allclose(bound[..., 0], sign * expected, atol=1e-10)


def by_every_face(forms, signs, zeros):
    """An extreme is a stationary point of the sphere within some set of binding signs."""
    values = []
    for count in range(signs.shape[1] - len(zeros)):
        for binding in itertools.combinations(signs, count):
            basis = linalg.null_space(np.vstack([zeros, *binding, 0 * signs[:1]]))
            q = forms @ basis @ basis.T
            q /= np.linalg.norm(q, axis=1, keepdims=True)
            for side in (q, -q):
                allowed = (side @ signs.T > -1e-10).all(axis=1)
                values.append(np.where(allowed, (forms * side).sum(axis=1), np.nan))
    return None if np.isnan(values).all() else [np.nanmin(values, 0), np.nanmax(values, 0)]


@given(SEEDS, st.integers(1, 4), st.integers(1, 6), st.integers(0, 2))
def test_the_set_is_that_of_a_search_over_every_face(seed, size, count, zero_count):
    random, k = np.random.default_rng(seed), size + zero_count
    signs, zeros = random.standard_normal((count, k)) + 0.7, random.standard_normal((zero_count, k))
    # Sums of signs have one sign themselves, so one of their ends lies on an edge.
    forms = np.vstack([random.standard_normal((4, k)), (0.1 + random.random((3, count))) @ signs])
    forms[4:] += 1e-3 * random.standard_normal((3, k))
    found, expected = identified_set(forms, signs, zeros), by_every_face(forms, signs, zeros)
    assert (found is None) == (expected is None)
    if found is not None:
        np.testing.assert_allclose(found, expected, atol=1e-8)


@given(SEEDS, st.integers(1, 8), st.sampled_from([1.0, 1e-3, 1e-7]))
def test_the_projection_is_scipys_even_with_rows_that_are_nearly_alike(seed, size, spread):
    random = np.random.default_rng(seed)
    rows = np.repeat(random.standard_normal((4, size)), 6, axis=0)
    rows += spread * random.standard_normal(rows.shape)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    points = np.vstack([random.standard_normal((20, size)), -rows[::5]])
    expected = [optimize.nnls(-rows.T, point, maxiter=1000)[1] for point in points]
    np.testing.assert_allclose(projected_lengths(points, rows), expected, atol=1e-7)


@given(SEEDS, st.sampled_from([0.3, 0.68, 0.95]), st.booleans())
def test_the_region_is_the_shortest_that_holds_enough_whole_sets(seed, level, weighted):
    random = np.random.default_rng(seed)
    least = random.standard_normal((25, 1)).clip(0)
    most, weights = least + random.random((25, 1)), random.random(25) ** weighted

    def held(low, high):
        return weights[((least >= low) & (most <= high))[:, 0]].sum() / weights.sum() > level - 1e-9

    lower, upper = shortest_cover(least, most, weights, level)
    assert held(lower, upper)
    assert upper - lower == min(high - low for low in least for high in most if held(low, high))


def test_zeros_that_leave_one_direction_give_the_cholesky_shock():
    reduced = cv.var(simulated(), 2)
    model = cv.sign_svar(reduced, {"s": {"output": 0, "prices": 0, "rate": 1}}, draws=150, **ONE)
    found, expected = cv.irf(model, 4, draws=0, interval="robust"), cv.irf(reduced, 4, draws=0)
    for each in (found.point, found.least, found.most):
        assert_close(each, expected.point[:, :, 2:])


@pytest.mark.parametrize("truth", ["near its end", "with a zero"])
def test_the_robust_region_covers_where_the_usual_band_does_not(truth):
    shares = sign_coverage.coverage(sign_coverage.TRUTHS[truth], 20, 60)
    assert shares["usual"] < sign_coverage.LEVEL <= shares["robust"]
