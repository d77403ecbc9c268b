"""Each part of `weigh` against a sum, a closed form or a plain version written here."""

import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

import causalvar as cv
from causalvar.discovery.evidence import directed, sparse
from causalvar.discovery.evidence.coordinates import coordinates_of, standard_factor
from causalvar.discovery.evidence.dense import conjugate_evidence
from causalvar.discovery.evidence.partitions import Partitions, count_steps
from causalvar.discovery.tiers import precedence
from causalvar.kernels.partial_sweep import log_size
from causalvar.kernels.shared_regressors import shared_evidence
from support import assert_close, simulated

NAMES = list("abcd")


def spaces(model):
    factor, nobs = standard_factor(model._fit.design)
    return coordinates_of(factor, len(model.names), nobs)


def ordered_partitions(left):
    if not left:
        yield []
    for size in range(1, len(left) + 1):
        for block in itertools.combinations(sorted(left), size):
            yield from ([block, *rest] for rest in ordered_partitions(left - set(block)))


def mask(variables):
    return sum(1 << each for each in variables)


@pytest.mark.parametrize("tiers", [[], [["a", "c"], ["b", "d"]], [["d"], ["a", "b"]], list("abcd")])
def test_the_sum_over_partitions_equals_enumeration(tiers):
    before = precedence(tiers, NAMES)
    partitions = Partitions(before)
    place = {
        step: n for n, step in enumerate(zip(partitions.blocks, partitions.earlier, strict=True))
    }
    evidence = 5 * np.random.default_rng(0).standard_normal(len(place))
    through, total, divisor, orders = np.zeros(len(place)), 0.0, 0.0, []
    for blocks in ordered_partitions(set(range(4))):
        rank = np.array([next(n for n, b in enumerate(blocks) if i in b) for i in range(4)])
        if (before & (rank[:, None] >= rank)).any():
            continue
        steps = [place[mask(b), mask(sum(blocks[:n], ()))] for n, b in enumerate(blocks)]
        prior = math.prod(0.1 * math.factorial(len(b)) for b in blocks if len(b) > 1)
        weight = prior * math.exp(evidence[steps].sum())
        through[steps] += weight
        total, divisor = total + weight, divisor + prior
        orders += [rank[:, None] < rank] * (len(blocks) == 4)
    ours = partitions.weigh(evidence[:, None])
    assert_close(ours[0], [math.log(total / divisor)], 1e-11)
    assert_close(ours[1][:, 0], np.log(through / divisor), 1e-11)
    assert_close(partitions.precedes(), np.mean(orders, axis=0), 1e-11)
    sizes = [len(group) for group in tiers]
    assert count_steps(sizes, 4 - sum(sizes)) == len(place)


def test_the_cross_products_are_those_of_the_standardised_rows():
    data, weights = simulated(rows=40), np.linspace(1, 3, 40)
    model = cv.var(data, 2, trend="both", weights=weights)
    y, root = data.to_numpy() / np.sqrt(np.diag(model.sigma)), np.sqrt(weights[2:, None])
    terms = np.column_stack([np.ones(38), np.arange(38)]) * root
    levels = [y[1:-1], y[:-2], y[2:]]
    changes = [y[1:-1], y[1:-1] - y[:-2], y[2:] - y[1:-1]]
    for space, columns in zip(spaces(model), (levels, changes), strict=True):
        z = np.hstack(columns) * root
        z -= terms @ np.linalg.lstsq(terms, z)[0]
        assert_close(space.moments, z.T @ z)
        assert space.nobs == 36


def test_the_dense_evidence_is_the_product_of_its_predictive_densities():
    data, precision = simulated(rows=25), np.diag([4.0, 9, 2, 30, 20, 10]) + 1
    model = cv.var(data, 2, trend="none")
    y = data.to_numpy() / np.sqrt(np.diag(model.sigma))
    h, mean, scatter, freedom, total = precision, 0.5 * np.eye(6, 3), np.eye(3), 5, 0.0
    for x, now in zip(np.hstack([y[1:-1], y[:-2]]), y[2:], strict=True):
        spread, error = 1 + x @ np.linalg.solve(h, x), now - x @ mean
        total += stats.multivariate_t(
            shape=scatter * spread / (freedom - 2), df=freedom - 2
        ).logpdf(error)
        h, scatter, freedom = (
            h + np.outer(x, x),
            scatter + np.outer(error, error) / spread,
            freedom + 1,
        )
        mean = mean + np.outer(np.linalg.solve(h, x), error)
    ours = conjugate_evidence(spaces(model)[0], precision[None], 0.5)
    assert_close(ours - 3 * 23 / 2 * math.log(math.pi), [total], 1e-11)


def log_weight(space, inside, candidates, block, variances, present):
    """One set of regressors that a block's equations share."""
    m, b, held = space.k * space.lags, len(block), list(inside)
    freedom, targets = b + 2 + sum(j >= m for j in held), [m + i for i in block]
    g = space.moments[np.ix_(held, held)] + np.diag(1 / variances[held])
    cross = space.moments[np.ix_(held, targets)]
    left = space.moments[np.ix_(targets, targets)] - cross.T @ np.linalg.solve(g, cross)
    return (
        sum(math.log(present[j] if j in held else 1 - present[j]) for j in candidates)
        - b * (np.log(variances[held]).sum() + np.linalg.slogdet(g)[1]) / 2
        + special.multigammaln((freedom + space.nobs) / 2, b)
        - special.multigammaln(freedom / 2, b)
        - (freedom + space.nobs) / 2 * np.linalg.slogdet(np.eye(b) + left)[1]
    )


@pytest.mark.parametrize(
    ("block", "earlier"), [([2], [0, 1]), ([0], [2]), ([1], []), ([0, 2], [1])]
)
@pytest.mark.parametrize("space", [0, 1])
def test_shared_regressors_come_near_the_sum_over_all_subsets(block, earlier, space):
    space = spaces(cv.var(simulated(rows=150, seed=len(earlier)), 2))[space]
    grid, candidates = sparse.grids_of(space)[-1], [*range(6), *(6 + j for j in earlier)]
    priors = grid.variances[block].min(axis=0), grid.present[3][block].max(axis=0)
    weights = {
        frozenset(inside): log_weight(space, inside, candidates, block, *priors)
        for size in range(len(candidates) + 1)
        for inside in itertools.combinations(candidates, size)
    }
    steps = np.array([mask(block)]), np.array([mask(earlier)])
    ours, chances = sparse._in_runs(shared_evidence, grid, grid.present[3:4], *steps)
    assert abs(ours[0, 0] - special.logsumexp(list(weights.values()))) < 1
    peak = max(weights, key=weights.get)
    flips = {j: weights[peak ^ {j}] - weights[peak] for j in candidates}
    assert_close(ours[0], [weights[peak] + np.logaddexp(0, list(flips.values())).sum()], 1e-10)
    for j in earlier:
        chance = special.expit(-flips[6 + j] if 6 + j in peak else flips[6 + j])
        assert_close(chances[0, j, block], [chance] * len(block))


def test_separate_regressors_equal_a_plain_laplace_approximation():
    space = spaces(cv.var(simulated(rows=150), 2))[0]
    grid, x, y = sparse.grids_of(space)[0], [*range(6), 7], [6, 8]
    v, q = (each[np.ix_([0, 2], x)].ravel() for each in (grid.variances, grid.present[4]))
    xx, xy, yy = (space.moments[np.ix_(a, b)] for a, b in ((x, x), (x, y), (y, y)))
    freedom, inside = 4 + space.nobs, q > 0.6
    cross = np.eye(2) + yy - xy.T @ np.linalg.solve(xx, xy)

    def fitted(held):
        precision = freedom * np.linalg.inv(cross)
        w, score = (
            (np.kron(precision, xx) + np.diag(1 / v))[np.ix_(held, held)],
            (xy @ precision).T.ravel(),
        )
        coef = np.zeros(14)
        coef[held] = np.linalg.solve(w, score[held])
        fixed = np.log(np.where(held, q / np.sqrt(v), 1 - q)).sum() - np.linalg.slogdet(w)[1] / 2
        return fixed + coef @ score / 2, fixed, coef

    for _ in range(2):
        while True:
            weight, fixed, coef = fitted(inside)
            gains = np.array([fitted(inside ^ one)[0] - weight for one in np.eye(14, dtype=bool)])
            if gains.max() < 0:
                break
            inside[gains.argmax()] ^= True
        a = coef.reshape(2, 7).T
        cross = np.eye(2) + yy - a.T @ xy - xy.T @ a + a.T @ xx @ a
    expected = (
        special.multigammaln(freedom / 2, 2)
        - special.multigammaln(2, 2)
        - (freedom * np.linalg.slogdet(cross)[1] + (coef**2 / v).sum()) / 2
        + fixed
        + np.logaddexp(0, gains).sum()
    )
    ours = sparse._separate(grid, grid.present[4:5], np.array([5]), np.array([2]), 0.61, 2)[0]
    assert_close(ours[0], [expected], 1e-10)


def test_the_shortcuts_hardly_move_the_answer(monkeypatch):
    model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment", "rate"]], 3)
    grids = [grid for space in spaces(model) for grid in sparse.grids_of(space)]
    partitions = Partitions(np.zeros((4, 4), dtype=bool))
    quick = directed.Directed(grids, partitions)
    monkeypatch.setattr(directed, "_MATTERS", 0.0)
    monkeypatch.setattr(directed, "_HOPELESS", np.inf)
    whole = directed.Directed(grids, partitions)
    assert (
        np.abs(quick.arrows(partitions.precedes()) - whole.arrows(partitions.precedes())).max()
        < 0.01
    )
    assert quick.evidence("changes") == pytest.approx(whole.evidence("changes"), abs=0.05)


def test_the_quick_logarithm_is_the_logarithm():
    values = np.exp(np.linspace(-300, 300, 2001)) * (-1) ** np.arange(2001)
    assert np.abs([log_size(each) for each in values] - np.log(np.abs(values))).max() < 2e-13
