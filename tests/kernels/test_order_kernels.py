import numpy as np
import pytest
from scipy import optimize, stats

import causalvar as cv
from causalvar.discovery.orders.shape_score import FREEDOMS, ShapeScorer
from causalvar.kernels.stepwise import new_memory, score_families
from plain_orders import lagged, schwarz, stepwise

US = cv.datasets.us_macro()[["gdp", "prices", "unemployment", "rate"]]


def searched(table, k, variables, offers):
    memory = new_memory(table.shape[1], len(variables))
    moments, steps = (table.T @ table)[None], (np.array(variables), np.array(offers))
    return score_families(moments, 0, k, len(table), *steps, *memory)


@pytest.mark.parametrize(
    ("lags", "target", "offer"), [(3, 3, 7), (3, 0, 10), (2, 1, 0), (4, 2, 11)]
)
def test_walks_end_where_plain_least_squares_does(lags, target, offer):
    table = lagged(US, lags)
    table /= np.linalg.norm(table, axis=0)
    m = 4 * lags
    candidates = [*range(m), *(m + j for j in range(4) if offer >> j & 1)]
    parents, scores, _ = searched(table, 4, [target], [offer])
    ends = [stepwise(table, m + target, candidates, start) for start in ([], candidates)]
    expected = [schwarz(table, m + target, end) for end in ends]
    assert scores[0, 0, 0] == pytest.approx(expected[0], abs=1e-6)
    assert scores.min() == pytest.approx(min(expected), abs=1e-6)
    assert parents[0, 0, 0] == sum(1 << j - m for j in ends[0] if j >= m)


def test_remembered_walks_lose_nothing():
    table, offers = lagged(US, 3), list(range(7, -1, -1))
    parents, scores, _ = searched(table, 4, [3] * 8, offers)
    assert np.isinf(scores).any()
    for offer in offers:
        own_parents, own, _ = searched(table, 4, [3], [offer])
        end = own.argmin()
        assert (
            np.isclose(scores, own.flat[end], rtol=0) & (parents == own_parents.flat[end])
        ).any()


@pytest.mark.parametrize("moments", [np.ones((6, 6)), np.zeros((6, 6)), np.full((6, 6), np.nan)])
def test_a_singular_draw_is_marked_and_not_searched(moments):
    steps = np.array([0]), np.array([6])
    _, scores, pivots = score_families(moments[None], 0, 3, 50, *steps, *new_memory(6, 1))
    assert np.isinf(scores).all()
    assert not pivots[0] > 1e-12


@pytest.mark.parametrize(("freedom", "rows"), [(1, 3000), (4, 300), (12, 700), (1e9, 100)])
def test_student_scores_are_scipys_best_likelihood(freedom, rows):
    resid = np.random.default_rng(1).standard_t(freedom, (rows, 3)) @ np.tri(3).T
    resid /= np.sqrt(np.square(resid).mean(axis=0))
    own = resid[:, 1] - resid[:, [0, 2]] @ np.linalg.lstsq(resid[:, [0, 2]], resid[:, 1])[0]
    fits = [
        optimize.minimize_scalar(lambda s, df=df: -2 * stats.t.logpdf(own, df, 0, np.exp(s)).sum())
        for df in FREEDOMS
    ]
    normal = -2 * stats.norm.logpdf(own, 0, np.sqrt(np.square(own).mean())).sum()
    score = ShapeScorer(resid[None])(np.array([1]), np.array([5])).scores[0, 0]
    assert score == pytest.approx(min(normal, *(fit.fun for fit in fits)), abs=2e-3)
