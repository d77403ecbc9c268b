"""discover by chain and by graph, on every kind of model, and in the bootstrap."""

import itertools
import math

import numpy as np
import pytest

import causalvar as cv
from causalvar.core.recipe import STEPS
from causalvar.core.record import record
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from support import assert_close, simulated

NAMES = list("abcd")
CHAIN = np.linalg.inv(np.eye(4) - np.diag([0.6, -0.7, 0.5], -1))
DATA = simulated([CHAIN @ np.diag([0.5, 0.4, 0.5, 0.6])], CHAIN, rows=400, names=NAMES)
METHODS = [{"method": "chain"}, {"method": "graph"}, {"method": "graph", "lagged": True}]
MODELS = {
    "var": lambda: cv.var(DATA[:120], 2, trend="both", season=4),
    "no lags": lambda: cv.var(DATA[:120], 0, trend="none"),
    "one variable": lambda: cv.var(DATA[["a"]], 1),
    "weighted": lambda: cv.var(DATA, 1, weights=np.linspace(1, 3, 400)),
    "subset": lambda: cv.restrict(cv.var(DATA, 2)),
    "reduced": lambda: cv.gets(cv.var(DATA, 2)),
    "identified": lambda: cv.svar(cv.var(DATA, 1), parents={"a": ["d"]}),
    "vecm": lambda: cv.vecm(DATA.assign(a=DATA.a.cumsum(), b=DATA.a.cumsum() + DATA.b), 2, rank=3),
}


@record
class ImpactAndLags:
    def __call__(self, draws):
        return np.concatenate([draws.impact[:, None], draws.lag_matrices], axis=1)


def pairs(found):
    return set(zip(found.arrows.cause, found.arrows.effect, strict=True))


@pytest.mark.parametrize("options", METHODS, ids=str)
@pytest.mark.parametrize("kind", MODELS)
def test_batches_equal_the_plain_replay(kind, options):
    model = MODELS[kind]()
    found = cv.discover(model, tiers=[["c"], ["a"]] if kind == "var" else None, **options)
    settings = settings_for(found.nobs, 8, seed=3, bias_correct=False, workers=1)
    fast, plain = (
        bootstrap(found, ImpactAndLags(), settings, plain=p).values for p in (False, True)
    )
    assert STEPS[found.recipe[-1].verb].batch
    assert_close(fast, plain, 1e-7)


@pytest.mark.parametrize("kind", MODELS)
def test_every_verb_takes_every_model_and_its_result_is_saved(kind, tmp_path):
    model = MODELS[kind]()
    results = [
        cv.chains(model),
        cv.check_chain(model, model.names, cov="hc3"),
        cv.independence_graph(model),
        cv.independence_graph(model, lagged=True),
        cv.dags(model, moral=True),
        cv.check_dag(model, {}, lagged=True, refine=True),
        cv.discover(model, "graph", lagged=True),
    ]
    if kind != "one variable":
        results += [cv.partial_correlations(model), cv.tetrads(model)]
    for result in results:
        cv.save(result, tmp_path / "result.json")
        assert cv.load(tmp_path / "result.json") == result
        assert "nan" not in str(result)
        assert "tabular" in result.to_latex()


def test_the_chain_is_the_best_listed_and_only_lags_break_its_tie():
    model = cv.var(DATA, 1)
    assert set(cv.discover(model, "chain").arrows.basis) == {"sparsity"}
    found = cv.discover(cv.var(model.resid, 0), "chain")
    assert pairs(found) == set(itertools.pairwise(NAMES))
    assert set(found.arrows.basis) == {"tie"}
    assert (found.rivals.order[0], found.rivals.cost[0]) == (NAMES[::-1], 0)


@pytest.mark.parametrize(("method", "least", "most"), [("chain", 0.4, 0.6), ("graph", 0.1, 0.9)])
def test_draws_break_ties_at_random(method, least, most):
    found = cv.discover(cv.var(DATA, 1), method)
    shares = cv.arrow_support(found, draws=300, seed=0).table.set_index(["cause", "effect"]).share
    for a, b in itertools.pairwise(NAMES):
        assert least < shares[a, b] < most
        assert shares[a, b] + shares[b, a] > 0.97


@pytest.mark.parametrize("options", METHODS, ids=str)
def test_tiers_forbid_paths_too(options):
    found = cv.discover(cv.var(DATA, 1), tiers=[["d"], ["a"]], **options)
    assert found.impact.loc["d", "a"] == 0
    assert found.order.index("d") < found.order.index("a")


def test_a_chains_margin_is_the_cost_of_the_best_chain_without_the_arrow():
    model = cv.var(DATA[:60], 1)
    found, table = cv.discover(model, "chain", tiers=list("abcd")), cv.chains(model).table
    forward = table[[all(p in (sorted(p), sorted(p)[::-1]) for p in c) for c in table.chain]]
    for row in found.arrows.itertuples():
        lacks = [
            all({row.cause, row.effect} != set(pair) for p in c for pair in itertools.pairwise(p))
            for c in forward.chain
        ]
        assert row.margin == pytest.approx(forward.sc[lacks].min() - forward.sc.min())


def test_a_chain_says_when_only_its_form_directs_an_arrow():
    found = cv.discover(cv.var(DATA, 1), "chain", tiers=[["b"], ["c"]])
    assert any("form of a chain directs a -> b:" in note for note in found.notes)


def test_a_collider_is_directed_and_its_moral_link_dropped():
    impact = np.array([[1, 0, 0], [0.7, 1, 0.7], [0, 0, 1]])
    model = cv.var(simulated([0.3 * np.eye(3)], impact, rows=500, names=list("xyz")), 1)
    found, table = cv.discover(model, "graph"), cv.dags(model, moral=True).table
    assert pairs(found) == {("x", "y"), ("z", "y")} == set(table.arrows[0])
    assert any("moral: x - z" in note for note in found.notes)
    # The saturated model reverses either arrow, for one more coefficient.
    assert_close(found.arrows.margin, [math.log(499) - table.deviance[0]] * 2)


def test_a_link_that_its_moral_twin_cancels_is_added():
    effects = np.array([[0, 0, 0, 0], [0.5, 0, 0, 0], [0.7, 0.7, 0, 0], [0, 0, 0.6, 0]])
    model = cv.var(
        simulated([0.3 * np.eye(4)], np.linalg.inv(np.eye(4) - effects), rows=900, names=NAMES), 1
    )
    assert ("a", "b") not in cv.independence_graph(model).edges
    found = cv.discover(model, "graph", tiers=[["a", "b"], ["c"]])
    assert pairs(found) == {("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")}
    assert any("called for it: a - b" in note for note in found.notes)


@pytest.mark.parametrize("order", ["abcd", "dcba", "cadb"])
def test_lags_direct_the_chain_in_any_units_and_column_order(order):
    reference = cv.discover(cv.var(DATA, 1), "graph", lagged=True)
    data = DATA.assign(a=DATA.a * 1e9, b=DATA.b * 1e-9, c=DATA.c + 1e8)[list(order)]
    found = cv.discover(cv.var(data, 1), "graph", lagged=True)
    assert pairs(found) == set(itertools.pairwise(NAMES))
    assert set(found.arrows.basis) == {"sparsity"}
    assert_close(found.arrows.margin, reference.arrows.margin, 1e-6)


def test_a_wide_model_is_searched_locally():
    total = np.linalg.inv(np.eye(14) - 0.6 * np.eye(14, k=-1))
    data = simulated([0.4 * total * 0.6], total, rows=3000)
    found = cv.discover(cv.var(data, 1), "graph", lagged=True)
    assert pairs(found) >= set(itertools.pairwise(data))
    assert any("local search" in note for note in found.notes)


def test_equations_with_arrows_of_their_own_are_refused():
    with pytest.raises(cv.ModelError, match="reduced form"):
        cv.discover(cv.discover(cv.var(DATA, 1), "graph", lagged=True), "chain")
