"""Reale and Tunnicliffe Wilson's verbs, against statsmodels and brute force."""

import collections
import functools
import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import causalvar as cv
from causalvar.discovery.graphs.correlations import source_of
from causalvar.discovery.graphs.demoralize import explaining_classes
from causalvar.discovery.graphs.markov_classes import class_members, class_size, reversible
from causalvar.discovery.graphs.parent_sets import ParentRegressions
from support import assert_close, simulated

TOTAL = np.linalg.inv(np.eye(3) - np.diag([0.6, 0.6], -1))
PAST = np.array([[0.5, 0.0, -0.3], [0.0, 0.5, 0.0], [0.0, 0.0, 0.5]])
DATA = simulated([TOTAL @ PAST], TOTAL, rows=2000, names=list("xyz"), seed=1)
TRUTH = {"x": ["x.l1", "z.l1"], "y": ["y.l1", "x"], "z": ["z.l1", "y"]}
FIGURE_5B = [
    ("x", "y"),
    ("y", "z"),
    *(("z.l1", v) for v in "xyz"),
    ("y.l1", "x"),
    ("y.l1", "y"),
    ("x.l1", "x"),
]


def random_matrix(k, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(90, k)) @ (np.eye(k) + 0.3 * rng.normal(size=(k, k)))
    return pd.DataFrame(values, columns=[f"v{i}" for i in range(k)]).cov()


@functools.cache
def brute_force(k, past=0):
    """Every DAG as masks, by its moral graph's links to time t, then by skeleton and colliders."""
    found, seen = collections.defaultdict(lambda: collections.defaultdict(set)), set()
    for order in itertools.permutations(range(k)):
        offers = {v: [*range(past), *(past + u for u in order[:i])] for i, v in enumerate(order)}
        subsets = [
            [
                c
                for n in range(len(offers[v]) + 1)
                for c in itertools.combinations(sorted(offers[v]), n)
            ]
            for v in range(k)
        ]
        seen.update(itertools.product(*subsets))
    for dag in seen:
        links = {tuple(sorted((p, past + v))) for v, own in enumerate(dag) for p in own}
        wed = {(pair, v) for v, own in enumerate(dag) for pair in itertools.combinations(own, 2)}
        colliders = frozenset((pair, v) for pair, v in wed if pair[1] >= past and pair not in links)
        graph = frozenset(links | {pair for pair, _ in colliders})
        found[graph][frozenset(links), colliders].add(
            tuple(sum(1 << p for p in own) for own in dag)
        )
    return found


def every_graph(k, past=0):
    pairs = [pair for pair in itertools.combinations(range(past + k), 2) if pair[1] >= past]
    return [frozenset(c) for n in range(len(pairs) + 1) for c in itertools.combinations(pairs, n)]


@pytest.mark.parametrize(("k", "past"), [(1, 0), (2, 0), (3, 0), (4, 0), (5, 0), (3, 2)])
def test_enumeration_equals_brute_force_on_every_graph(k, past):
    if past:
        mask = np.ones((4, 3))
        mask[0] = 0
        source = source_of(cv.restrict(cv.var(DATA, 1), mask=mask), None, "test", lagged=True)
    else:
        source = source_of(random_matrix(k), 90, "test")
    regressions = ParentRegressions(source)
    for graph, moral in itertools.product(every_graph(k, past), [False, True]):
        expected = [
            d for (links, _), d in brute_force(k, past)[graph].items() if moral or links == graph
        ]
        links = np.zeros((past + k, past + k), dtype=bool)
        for a, b in graph:
            links[a, b] = links[b, a] = True
        classes = explaining_classes(regressions, links[:, past:], moral=moral)
        assert classes.complete
        assert classes.dags
        assert classes.exact == bool(expected)
        if expected:
            found = [frozenset(class_members(dag, past)) for dag in classes.dags]
            assert collections.Counter(found) == collections.Counter(map(frozenset, expected))
            for dag, group in zip(classes.dags, found, strict=True):
                assert class_size(dag, past) == len(group)
                fixed = np.bitwise_and.reduce(list(group))
                assert reversible(dag, past) == tuple(dag & ~fixed)


@pytest.mark.parametrize("criterion", ["sc", "aic", "deviance"])
def test_candidates_are_ranked_and_each_is_as_from_check_dag(criterion):
    matrix = random_matrix(4)
    edges = [(f"v{a}", f"v{b}") for a, b in [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]]
    found = cv.dags(matrix, edges=edges, moral=True, criterion=criterion, nobs=90)
    expected = brute_force(4)[frozenset((int(a[1]), int(b[1])) for a, b in edges)]
    assert sorted(found.table.group.value_counts()) == sorted(map(len, expected.values()))
    assert (np.diff(found.table[criterion]) > -1e-7).all()
    for candidate in found.candidates:
        alone = cv.check_dag(matrix, candidate.parents, nobs=90)
        assert (candidate.sc, candidate.pvalue) == pytest.approx((alone.sc, alone.pvalue))
        moral = nx.moral_graph(candidate.to_networkx())
        assert set(map(frozenset, moral.edges)) == set(map(frozenset, edges))


def test_a_chordless_cycle_gets_the_nearest_candidates_and_a_note():
    precision = np.eye(4) + 0.4 * (np.roll(np.eye(4), 1, 0) + np.roll(np.eye(4), 1, 1))
    found = cv.dags(np.linalg.inv(precision), nobs=500)
    assert (len(found.edges), found.exact, len(found.candidates)) == (4, False, 14)
    assert len(found.table.extra_edges[0]) == 1
    assert "chordless" in found.notes[0]


@pytest.mark.parametrize("moral", [False, True])
def test_a_dense_graph_is_counted_and_states_the_limit(moral):
    matrix = random_matrix(8)
    found = cv.dags(matrix, edges=list(itertools.combinations(matrix, 2)), moral=moral, nobs=90)
    assert not found.complete
    assert "limit" in found.notes[0]
    assert (
        len(found.table) == 200 if moral else list(found.table.equivalents) == [math.factorial(8)]
    )


@pytest.mark.parametrize("lagged", [False, True])
def test_the_graph_tests_each_regression_coefficient(lagged):
    data = DATA[:150]
    table = cv.independence_graph(cv.var(data, 2, trend="both"), lagged=lagged).to_frame()
    nodes = pd.concat([data.shift(lag).add_suffix(f".l{lag}") for lag in range(3)], axis=1)[2:]
    nodes = nodes.assign(const=1.0, trend=np.arange(148))
    assert len(table) == 3 + 18 * lagged
    for row in table.itertuples():
        a, b = (row.a, row.b) if lagged else (f"{row.a}.l0", f"{row.b}.l0")
        fit = sm.OLS(nodes[b], nodes.drop(columns=b)).fit(use_t=not lagged)
        assert (row.t, row.pvalue) == pytest.approx((fit.tvalues[a], fit.pvalues[a]))
        assert row.edge == (row.pvalue < 0.05)


def test_a_lagged_dag_is_its_regressions():
    dag, past = cv.check_dag(model := cv.var(DATA, 1), TRUTH), DATA.shift().add_suffix(".l1")
    nodes = pd.concat([DATA, past], axis=1)[1:]
    fits = {v: sm.OLS(nodes[v], sm.add_constant(nodes[own])).fit() for v, own in TRUTH.items()}
    assert (dag.parents, dag.df) == (TRUTH, 6)
    assert dag.deviance == pytest.approx(2 * (model.loglik - sum(fit.llf for fit in fits.values())))
    assert_close(dag.coef.loc[["y.l1", "x.l0"], "y"], fits["y"].params[1:])
    assert_close(dag.to_frame().t, np.concatenate([fit.tvalues[1:] for fit in fits.values()]))
    assert_close(dag.resid_corr, np.corrcoef([fit.resid for fit in fits.values()]))
    assert dag.moral_edges == [("y.l1", "x.l0"), ("z.l1", "y.l0")]


def test_figure_5_has_one_direction_and_its_moral_links_are_dropped():
    model = cv.var(DATA, 1)
    (start,) = cv.dags(model, lagged=True, edges=FIGURE_5B).candidates
    refined = cv.check_dag(model, start.parents, refine=True, alpha=0.01)
    assert refined.parents == TRUTH
    assert list(refined.steps.reason) == ["only moral"] * 2
    assert cv.dags(model, lagged=True, edges=FIGURE_5B, moral=True).candidates[0].parents == TRUTH


@given(st.permutations(list("xyz")), st.sampled_from([1e-9, 1e9]), st.booleans())
def test_units_levels_and_column_order_change_nothing(order, unit, lagged):
    data = DATA[:300]
    first, second = cv.var(data, 1), cv.var(data.assign(x=data.x * unit, z=data.z + 1e8)[order], 1)
    tables = [cv.dags(model, lagged=lagged, moral=True).table for model in (first, second)]
    assert_close(tables[1].sc, tables[0].sc, 1e-6)
    assert {frozenset(a) for a in tables[0].arrows} == {frozenset(a) for a in tables[1].arrows}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: cv.check_dag(m, {"x": ["y"], "y": ["z"], "z": ["x"]}), "cycle.*'x'"),
        (lambda m: cv.check_dag(m, {"x": ["x"]}), "cycle: 'x' -> 'x'"),
        (lambda m: cv.check_dag(m, {"x": ["w"]}), "no 'w'"),
        (lambda m: cv.check_dag(m, {"w": ["x"]}), "no 'w'"),
        (lambda m: cv.check_dag(m, ["x"]), "maps each effect"),
        (lambda m: cv.dags(m, edges=[("x", "w")]), "no 'w'"),
        (lambda m: cv.dags(m, edges=["x", "y"]), "pairs"),
        (lambda m: cv.dags(m, edges=[("x.l1", "y.l1")], lagged=True), "time t"),
        (lambda m: cv.dags(m, nobs=12), "nobs is for a matrix"),
        (lambda m: cv.independence_graph(m.sigma, nobs=99, lagged=True), "needs a fitted model"),
        (lambda m: cv.independence_graph(m, alpha=5), "alpha"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, words):
    with pytest.raises(cv.ModelError, match=words):
        call(cv.var(DATA[:100], 1))


def test_a_variable_named_like_a_lag_is_never_taken_for_it():
    data = DATA[:300].set_axis(["rate", "rate.l1", "const"], axis=1)
    model, plain = cv.var(data, 1), cv.var(DATA[:300], 1)
    best = cv.dags(model, lagged=True).candidates[0]
    assert best.sc == pytest.approx(cv.dags(plain, lagged=True).candidates[0].sc)
    assert cv.check_dag(model, best.parents, lagged=True).sc == pytest.approx(best.sc)
    assert cv.check_dag(model, {"const": ["rate.l1"]}).df == 2


def test_graphs_export_with_their_names_as_text():
    names = ['say "hi"', "back\\", "<b>&amp; Δπ"]
    model = cv.var(DATA.set_axis(names, axis=1), 1)
    graph, found = cv.independence_graph(model, alpha=0.001), cv.discover(model, "chain")
    assert list(graph.to_networkx().edges) == graph.edges == list(itertools.pairwise(names))
    assert found.to_networkx().edges[*names[:2]]["coef"] == pytest.approx(0.6, abs=0.06)
    assert r'"say \"hi\"" -- "back\\" [' in graph.to_dot()
    assert r'"back\\" -> "<b>&amp; Δπ" [' in found.to_dot()
    assert 'label="<b>&amp;amp; Δπ"' in found.to_dot()
    assert "style=dotted" in cv.discover(cv.var(model.resid, 0), "chain").to_dot()
    with pytest.raises(cv.ModelError, match="recursive"):
        cv.svar(model, long_run=True).to_dot()
