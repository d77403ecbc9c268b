"""Each part of `weigh` against a sum, a closed form or a plain version written here."""

import itertools
import math

import numpy as np
import pytest
from scipy import special, stats

import causalvar as cv
from causalvar.discovery.evidence import dense, directed, sparse
from causalvar.discovery.evidence.coordinates import coordinates_of, standard_factor
from causalvar.discovery.evidence.partitions import Partitions, count_steps
from causalvar.discovery.tiers import precedence
from causalvar.kernels.partial_sweep import log_size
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


def predicted(y, equations, lags_of, precision, mean):
    """Log D as a product of predictive densities, for a VAR(2) without terms."""
    lagged, n = np.hstack([y[1:-1], y[:-2]]), len(equations)
    resid = y[2:] - lagged @ np.linalg.lstsq(lagged, y[2:])[0]
    scatter = (resid.T @ resid / (len(resid) - 6))[np.ix_(equations, equations)]
    columns = [*lags_of, *(3 + j for j in lags_of)]
    h, coef, freedom, total = precision, mean * np.eye(6, 3)[np.ix_(columns, equations)], 3, 0.0
    for x, now in zip(lagged[:, columns], y[2:, equations], strict=True):
        spread, error = 1 + x @ np.linalg.solve(h, x), now - x @ coef
        total += stats.multivariate_t(shape=scatter * spread / freedom, df=freedom).logpdf(error)
        h, scatter = h + np.outer(x, x), scatter + np.outer(error, error) / spread
        coef, freedom = coef + np.outer(np.linalg.solve(h, x), error), freedom + 1
    return total + n * len(resid) / 2 * math.log(math.pi)


def test_dense_evidences_are_products_of_predictive_densities(monkeypatch):
    data, by_lag = simulated(rows=25), np.array([[5.0, 1], [1, 20]])
    prior = by_lag[None], np.log([99.0]), np.array([0]), np.array([0.5])
    monkeypatch.setattr(dense, "_priors", lambda *_: prior)
    model = cv.var(data, 2, trend="none")
    y, space = data.to_numpy() / np.sqrt(np.diag(model.sigma)), spaces(model)[0]

    def log_d(equations, among):
        across = np.eye(len(among)), space.covariance[np.ix_(among, among)]
        each = (predicted(y, equations, among, np.kron(by_lag, one), 0.5) for one in across)
        return np.array(list(each) if equations else [0.0, 0.0])

    def mean_of(logs):
        return special.logsumexp(logs) - math.log(np.size(logs))

    everyone = [0, 1, 2]
    assert dense.dense_evidence(space) == pytest.approx(mean_of(log_d(everyone, everyone)))
    partitions = Partitions(np.zeros((3, 3), dtype=bool))
    ours = dense.dense_blocks([space], partitions)
    for block, earlier in (([0, 2], []), ([1, 2], [0])):
        placed = sorted(block + earlier)
        ratios = [log_d(placed, among) - log_d(earlier, among) for among in (placed, everyone)]
        step = (partitions.blocks == mask(block)) & (partitions.earlier == mask(earlier))
        assert_close(ours[step], [mean_of(ratios)], 1e-10)


def variance_left(space, block, earlier):
    own, cross, given = (
        space.covariance[np.ix_(a, b)]
        for a, b in ((block, block), (earlier, block), (earlier, earlier))
    )
    return own - cross.T @ np.linalg.solve(given, cross)


def log_weight(space, inside, candidates, effect, scale, variances, present):
    """One set of regressors, with the dependent variable divided by the root of ``scale``."""
    m, held = space.k * space.lags, list(inside)
    freedom, v = 3 + sum(j >= m for j in held), variances[held] / scale
    g, cross = space.moments[np.ix_(held, held)] + np.diag(1 / v), space.moments[held, m + effect]
    left = (space.moments[m + effect, m + effect] - cross @ np.linalg.solve(g, cross)) / scale
    return (
        sum(math.log(present[j] if j in held else 1 - present[j]) for j in candidates)
        - (np.log(v).sum() + np.linalg.slogdet(g)[1] + space.nobs * math.log(scale)) / 2
        + math.lgamma((freedom + space.nobs) / 2)
        - math.lgamma(freedom / 2)
        - (freedom + space.nobs) / 2 * math.log1p(left)
    )


@pytest.mark.parametrize(("effect", "earlier"), [(2, [0, 1]), (0, [2]), (1, [])])
@pytest.mark.parametrize("space", [0, 1])
def test_one_equation_comes_near_the_sum_over_all_subsets(effect, earlier, space):
    space = spaces(cv.var(simulated(rows=150, seed=len(earlier)), 2))[space]
    grid, candidates = sparse.grids_of(space)[-1], [*range(6), *(6 + j for j in earlier)]
    scale = variance_left(space, [effect], earlier).item()
    priors = scale, grid.variances[effect], grid.present[3, effect]
    weights = {
        frozenset(inside): log_weight(space, inside, candidates, effect, *priors)
        for size in range(len(candidates) + 1)
        for inside in itertools.combinations(candidates, size)
    }
    steps = np.array([1 << effect]), np.array([mask(earlier)])
    ours, chances = sparse.step_evidence(grid, grid.present[3:4], *steps)
    assert abs(ours[0, 0] - special.logsumexp(list(weights.values()))) < 1
    peak = max(weights, key=weights.get)
    flips = {j: weights[peak ^ {j}] - weights[peak] for j in candidates}
    assert_close(ours[0], [weights[peak] + np.logaddexp(0, list(flips.values())).sum()], 1e-10)
    for j in earlier:
        chance = special.expit(-flips[6 + j] if 6 + j in peak else flips[6 + j])
        assert chances[0, j, effect] == pytest.approx(chance)


def test_separate_regressors_equal_a_plain_laplace_approximation():
    space = spaces(cv.var(simulated(rows=150), 2))[0]
    grid, x, y = sparse.grids_of(space)[0], [*range(6), 7], [6, 8]
    v, q = (each[np.ix_([0, 2], x)].ravel() for each in (grid.variances, grid.present[4]))
    xx, xy, yy = (space.moments[np.ix_(a, b)] for a, b in ((x, x), (x, y), (y, y)))
    freedom, inside = 4 + space.nobs, q > 0.6
    scale = variance_left(space, [0, 2], [1])
    cross = freedom * scale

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
        cross = scale + yy - a.T @ xy - xy.T @ a + a.T @ xx @ a
    expected = (
        special.multigammaln(freedom / 2, 2)
        - special.multigammaln(2, 2)
        - (freedom * np.linalg.slogdet(cross)[1] + (coef**2 / v).sum()) / 2
        + 2 * np.linalg.slogdet(scale)[1]
        + fixed
        + np.logaddexp(0, gains).sum()
    )
    ours = sparse._blocks(grid, grid.present[4:5], np.array([5]), np.array([2]), 0.61, 2)[0]
    assert_close(ours[0], [expected], 1e-10)


def test_the_shortcuts_hardly_move_the_answer(monkeypatch):
    model = cv.var(cv.datasets.us_macro()[["gdp", "consumption", "investment", "rate"]], 3)
    grids = [grid for space in spaces(model) for grid in sparse.grids_of(space)]
    partitions = Partitions(np.zeros((4, 4), dtype=bool))
    blocks = dense.dense_blocks(spaces(model), partitions)
    quick = directed.Directed(grids, partitions, blocks)
    monkeypatch.setattr(directed, "_MATTERS", 0.0)
    monkeypatch.setattr(directed, "_HOPELESS", np.inf)
    whole = directed.Directed(grids, partitions, blocks)
    assert (
        np.abs(quick.arrows(partitions.precedes()) - whole.arrows(partitions.precedes())).max()
        < 0.01
    )
    assert quick.evidence("changes") == pytest.approx(whole.evidence("changes"), abs=0.05)


def test_the_quick_logarithm_is_the_logarithm():
    values = np.exp(np.linspace(-300, 300, 2001)) * (-1) ** np.arange(2001)
    assert np.abs([log_size(each) for each in values] - np.log(np.abs(values))).max() < 2e-13
