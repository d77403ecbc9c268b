"""Swanson and Granger's verbs, against statsmodels, brute force and known truths."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import causalvar as cv
from causalvar.discovery.chains.check_chain import chain_arrows
from causalvar.discovery.chains.ranking import link_costs, ranked_chains
from causalvar.discovery.graphs.correlations import source_of
from causalvar.discovery.tiers import order_within, precedence
from support import assert_close, simulated

NAMES = list("abcd")
TOTAL = np.linalg.inv(np.eye(4) - np.diag([0.6, -0.7, 0.5], -1))
DATA = simulated([0.4 * np.eye(4)], TOTAL, rows=300, names=NAMES)


def random_matrix(k, seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(60, k)) @ (np.eye(k) + 0.3 * rng.normal(size=(k, k)))
    return pd.DataFrame(values, columns=[f"v{i}" for i in range(k)]).cov()


def links(chain):
    return frozenset(frozenset(pair) for piece in chain for pair in itertools.pairwise(piece))


def every_directed_chain(k):
    for order in itertools.permutations(range(k)):
        for cuts in itertools.product([0, 1], repeat=k - 1):
            edges = [0, *(place + 1 for place, cut in enumerate(cuts) if cut), k]
            yield [order[start:stop] for start, stop in itertools.pairwise(edges)]


@pytest.mark.parametrize("cov", ["classic", "hc0", "hc1", "hc2", "hc3"])
def test_each_t_is_that_of_the_regression_with_the_models_regressors(cov):
    weights = np.linspace(0.5, 2, len(DATA))
    table = cv.partial_correlations(cv.var(DATA, 1, weights=weights), cov=cov).table
    assert len(table) == 12
    root, past = np.sqrt(weights[1:, None]), sm.add_constant(DATA.to_numpy()[:-1])
    for row in table.itertuples():
        x = np.column_stack([DATA[[row.b, row.given]][1:], past]) * root
        fit = sm.OLS(DATA[[row.a]][1:].to_numpy() * root, x).fit(
            cov_type="nonrobust" if cov == "classic" else cov.upper(), use_t=True
        )
        assert (row.t, row.df, row.pvalue) == pytest.approx(
            (fit.tvalues[0], fit.df_resid, fit.pvalues[0])
        )


@given(st.permutations(NAMES), st.sampled_from([1e-9, 1.0, 1e9]))
def test_units_and_column_order_change_nothing(order, unit):
    first, second = cv.var(DATA, 1), cv.var(DATA.assign(b=DATA.b * unit)[order], 1)
    for statistic in (
        lambda m: cv.partial_correlations(m, cov="hc1").table.t,
        lambda m: cv.tetrads(m).table.pvalue,
        lambda m: cv.chains(m).table.sc,
        lambda m: cv.chains(m).table.agrees,
    ):
        assert_close(np.sort(statistic(second)), np.sort(statistic(first)))


@pytest.mark.parametrize(
    "chain", [[list("cadbe")], [list("dae"), list("cb")], [list("ebac"), ["d"]]]
)
def test_implied_zeros_are_those_of_a_population_with_that_chain(chain):
    names, effects = list("abcde"), np.zeros((5, 5))
    for size, (cause, effect) in zip(
        [0.9, -0.6, 0.7, 1.3], [p for c in chain for p in itertools.pairwise(c)], strict=False
    ):
        effects[names.index(effect), names.index(cause)] = size
    total = np.linalg.inv(np.eye(5) - effects)
    truth = pd.DataFrame(total @ total.T, names, names)
    check, tetrads = (
        cv.check_chain(truth, chain, nobs=10**6),
        cv.tetrads(truth, chain=chain, nobs=500).table,
    )
    assert check.table.implied_zero.equals(check.table.rho.abs() < 1e-12)
    assert check.table.agrees.all()
    assert check.joint.statistic == pytest.approx(0, abs=1e-6)
    assert tetrads.implied_zero.equals(tetrads.difference.abs() < 1e-12)


def test_tetrads_and_the_joint_test_have_their_size():
    rng, factor, rejected = np.random.default_rng(0), np.array([0.8, 0.7, 0.6, 0.9]), []
    for _ in range(200):
        values = rng.normal(size=(200, 1)) * factor + rng.normal(size=(200, 4))
        rejected.append(cv.tetrads(np.cov(values.T), nobs=200).table.pvalue < 0.05)
    assert 0.03 < np.mean(rejected) < 0.08
    # Residuals of 60 rows on 25 regressors are Wishart on 35 degrees of freedom.
    source = source_of(cv.var(DATA[:66], 6), None, "test")
    values = rng.normal(size=(5000, 35, 4)) @ TOTAL.T
    cross = np.swapaxes(values, 1, 2) @ values
    pairs = sum(np.linalg.slogdet(cross[:, i : i + 2, i : i + 2])[1] for i in range(3))
    deviance = 60 * (pairs - np.log(cross[:, 1, 1] * cross[:, 2, 2]) - np.linalg.slogdet(cross)[1])
    assert np.mean(source.pvalues(deviance, np.array([0, 1, 1, 1])) < 0.05) == pytest.approx(
        0.05, abs=0.01
    )


def test_the_joint_statistic_is_the_svars_likelihood_ratio():
    model = cv.var(DATA, 2)
    overid = cv.svar(model, parents={"b": ["a"], "c": ["b"], "d": ["c"]}).overid
    joint = cv.check_chain(model, NAMES).joint
    assert (joint.statistic, joint.df) == pytest.approx((overid.statistic, overid.df))


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_every_chain_is_listed_once_and_in_order(k):
    matrix = random_matrix(k, k)
    table = cv.chains(matrix, nobs=60).table
    expected = {links([[f"v{i}" for i in p] for p in c]) for c in every_directed_chain(k)}
    assert len(table) == len(expected)
    assert set(table.chain.map(links)) == expected
    assert (np.diff(table.sc) > -1e-6).all()
    for row in table[::20].itertuples():
        check = cv.check_chain(matrix, row.chain, nobs=60)
        assert (row.deviance, row.sc, row.pvalue, row.agrees) == pytest.approx(
            (check.joint.statistic, check.dag.sc, check.joint.pvalue, check.table.agrees.sum())
        )


@pytest.mark.parametrize("tiers", [[], [["v3"], ["v0", "v4"]], [["v1"], ["v2"], ["v0"]]])
def test_the_programme_finds_the_best_few_exactly(tiers):
    matrix = random_matrix(5, 7)
    cost, before = (
        link_costs(source_of(matrix, 60, "test").corr, 60),
        precedence(tiers, list(matrix)),
    )
    allowed = {
        links(chain): cost[arrows].sum()
        for chain in every_directed_chain(5)
        if order_within(arrows := chain_arrows(chain, 5), before) is not None
    }
    found = ranked_chains(cost, before, 30)
    assert_close([total for total, _ in found], sorted(allowed.values())[:30])
    assert all(order_within(chain_arrows(chain, 5), before) for _, chain in found)


def test_a_long_chain_is_found_and_the_list_says_that_it_is_partial():
    names, place = [f"v{i}" for i in range(12)], np.random.default_rng(0).permutation(12)
    found = cv.chains(pd.DataFrame(0.6 ** np.abs(place[:, None] - place), names, names), nobs=400)
    assert links(found.table.chain[0]) == links([[names[i] for i in np.argsort(place)]])
    assert (len(found.table), found.complete) == (200, False)
    assert "best 200" in " ".join(found.notes)
    # All chains with one link tie, and all with two.
    assert cv.chains(np.eye(12), nobs=400).table.df.iloc[[0, 66, 67]].tolist() == [66, 65, 64]


def spoiled(cell, value):
    matrix = pd.DataFrame(0.5 + 0.5 * np.eye(4), NAMES, NAMES)
    for row, column in cell:
        matrix.loc[row, column] = value
    return matrix


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (spoiled(["bc"], 0.4), {"nobs": 50}, "not symmetric.*'b' and 'c'"),
        (spoiled(["bc", "cb"], -0.9), {"nobs": 50}, "not positive definite.*'c'"),
        (spoiled(["ab", "ba"], 1.0), {"nobs": 50}, "not positive definite.*'b'"),
        (spoiled(["dd"], 0.0), {"nobs": 50}, "not positive definite.*'d'"),
        (spoiled(["ad"], np.nan), {"nobs": 50}, "'a' and 'd'"),
        (spoiled([], 0), {}, "needs nobs="),
        (spoiled([], 0), {"nobs": 4}, "nobs must be"),
        (spoiled([], 0).set_axis(list("wxyz")), {"nobs": 50}, "names of its columns"),
        (spoiled([], 0).set_axis(list("aabc"), axis=1), {"nobs": 50}, "two columns named 'a'"),
        (DATA, {}, "not square.*cv.var"),
        ("data.csv", {}, "fitted model"),
        (np.eye(19), {"nobs": 50}, "limit of 18"),
    ],
)
def test_a_bad_source_is_refused_by_name(source, options, words):
    with pytest.raises(cv.CausalVarError, match=words):
        cv.chains(source, **options)


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        (list("abcz"), "no 'z'"),
        (list("abc"), "lacks 'd'"),
        ([list("abc"), ["d", "a"]], "'a' twice"),
        (None, "list"),
    ],
)
def test_a_bad_chain_is_refused_by_name(chain, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.check_chain(spoiled([], 0), chain, nobs=50)


def test_a_matrix_is_read_by_its_labels_and_has_no_robust_test():
    matrix = random_matrix(4, 0)
    assert cv.tetrads(matrix[::-1], nobs=60.0) == cv.tetrads(matrix, nobs=60)
    with pytest.raises(cv.ModelError, match="fitted model"):
        cv.partial_correlations(matrix, cov="hc0", nobs=60)
