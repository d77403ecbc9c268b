import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from causalvar.core.recipe import replay
from causalvar.discovery.orders import best_order, sparsity_score
from causalvar.discovery.orders.margins import Ranking
from causalvar.discovery.orders.steps import search_orders
from causalvar.discovery.reduction.strategy import levels_for
from causalvar.discovery.tiers import checked_tiers, precedence
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from comparisons.studies.order_processes import SPARSE, arrows_in, dense, system
from plain_orders import exhaustive_families, over_all_orders, subsets
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

US = cv.datasets.us_macro()
CHAIN = system([[1, 0, 0], [-0.7, 1, 0], [0, -0.7, 1]], np.zeros((3, 3)))
METHODS = ["gets", "shape"]


def ranked(model, tiers=None):
    before = precedence(checked_tiers(tiers, model.names), model.names)
    search = search_orders(
        model._fit, "gets", before, levels_for("conservative"), np.arange(30.0)[: len(before)]
    )
    return Ranking(search.lattice, search.families)


def pairs(arrows):
    return set(map(tuple, np.argwhere(arrows).tolist()))


def chain(seed=0, rows=400):
    return cv.simulate(CHAIN.process, rows, seed=seed)


@pytest.mark.parametrize(
    ("data", "lags", "tiers"),
    [
        (SPARSE.sample(150, 1), 1, None),
        (SPARSE.sample(150, 2).iloc[:, :5], 1, None),
        (US[["gdp", "prices", "unemployment", "rate"]], 2, None),
        (US[["gdp", "prices", "unemployment", "rate"]], 2, [["rate"], ["gdp", "prices"]]),
    ],
)
def test_search_and_margins_equal_brute_force_over_all_orders_and_regressors(data, lags, tiers):
    scores, k = exhaustive_families(data, lags), data.shape[1]
    earlier = [(3, 0), (3, 1)] if tiers else []
    total, arrows = over_all_orders(scores, k, earlier=earlier)
    ranking = ranked(cv.var(data, lags), tiers)
    assert pairs(ranking.best) == arrows
    for arrow in arrows:
        cost = over_all_orders(scores, k, without=arrow, earlier=earlier)[0] - total
        assert ranking.without(*arrow).cost == pytest.approx(cost, abs=1e-6)


@given(st.integers(1, 6), st.integers(0, 1000))
@settings(max_examples=12)
def test_the_programme_equals_all_orders_on_any_scores(k, seed):
    rng = np.random.default_rng(seed)
    scores = {
        (i, frozenset(parents)): rng.normal() - 0.3 * len(parents)
        for i in range(k)
        for parents in subsets(set(range(k)) - {i})
    }
    variables, masks = np.array([(i, sum(1 << j for j in P)) for i, P in scores]).T.copy()
    families = best_order.Families(variables, masks[None], np.array([list(scores.values())]), True)
    steps = best_order.Lattice(variables, masks, np.zeros((k, k), dtype=bool))
    assert pairs(Ranking(steps, families).best) == over_all_orders(scores, k)[1]


def test_rivals_are_the_next_best_graphs_of_all_that_exist():
    rng, k = np.random.default_rng(3), 3
    steps = [(i, P) for i in range(k) for P in range(8) if not P >> i & 1]
    score = dict(zip(steps, rng.normal(0, 3, len(steps)), strict=True))
    totals = []
    for parents in itertools.product(*([P for j, P in steps if j == i] for i in range(k))):
        if not np.linalg.matrix_power(best_order.arrows_of(np.array(parents)), k).any():
            totals.append(sum(score[step] for step in enumerate(parents)))
    assert len(totals) == 25
    costs = np.sort(totals)[1:] - min(totals)
    variables, masks = np.array(steps).T.copy()
    families = best_order.Families(variables, masks[None], np.array([list(score.values())]), True)
    ranking = Ranking(best_order.Lattice(variables, masks, np.zeros((k, k), bool)), families)
    assert_close([rival.cost for rival in ranking.nearest()], costs[costs <= 6])


def test_a_sparse_truth_is_found_with_its_coefficients():
    found = cv.discover(cv.var(SPARSE.sample(3000, 0), 2))
    assert arrows_in(found) == SPARSE.arrows
    table = found.arrows.set_index(["cause", "effect"])
    assert table.coef["y3", "y4"] == pytest.approx(0.4, abs=0.05)
    assert table.t["y3", "y4"] == pytest.approx(found.tvalues.loc["y3.l0", "y4"])
    assert set(table.basis) == {"sparsity"}
    assert any("Only zero coefficients" in note for note in found.notes)
    assert "exact" in str(found).splitlines()[0]


def test_a_chain_without_lags_is_a_tie_broken_by_column_order():
    for columns in (["y1", "y2", "y3"], ["y3", "y2", "y1"], ["y2", "y3", "y1"]):
        found = cv.discover(cv.var(chain()[columns], 0))
        assert found.order == columns
        assert found.arrows.margin.tolist() == [0, 0]
        assert set(found.arrows.basis) == {"tie"}
        assert any("column order" in note for note in found.notes)
        ties = found.rivals[found.rivals.cost == 0]
        assert len(ties) == 2
        for arrows in ties.arrows:
            parents = {name: [c for c, e in arrows if e == name] for name in columns}
            assert cv.svar(found.general, parents=parents).loglik == pytest.approx(found.loglik)


def test_a_tie_that_appears_only_after_the_reduction_is_reported_and_broken_too():
    appeared = 0
    for seed in range(25):
        model = cv.var(chain(seed, 100), 2)
        found = cv.discover(model)
        if not found.lag_matrices.any() and len(found.arrows) == 2:
            assert arrows_in(found) == CHAIN.arrows
            assert set(found.arrows.basis) == {"tie"}
            appeared += pairs(ranked(model).best) != {(0, 1), (1, 2)}
    assert appeared


def test_tiers_settle_a_tie_and_forbid_paths_through_free_names():
    found = cv.discover(cv.var(chain(), 0), tiers=["y3", "y2"])
    assert arrows_in(found) == {("y3", "y2"), ("y2", "y1")}
    assert found.arrows.basis.tolist() == ["tiers", "weak"]
    # Reversing it takes one more coefficient, which fits no worse.
    assert 0 < found.arrows.margin[1] <= np.log(found.nobs)
    assert np.isfinite(found.arrows.margin).all()
    model = cv.var(SPARSE.sample(500, 0), 2)
    for method in METHODS:
        found = cv.discover(model, method, tiers=[["y6"], ["y1"]])
        assert found.impact.loc["y6", "y1"] == 0
        assert np.isfinite(found.arrows.margin).all()
        assert all(order.index("y6") < order.index("y1") for order in found.rivals.order)


@pytest.mark.parametrize("method", METHODS)
def test_no_result_depends_on_units_names_or_column_order(method):
    data = US[["gdp", "prices", "unemployment", "rate"]]
    names = {"gdp": "const", "prices": "rate.l1", "unemployment": "Δπ 物価", "rate": "<script>"}
    other = (data * [1e9, 1, 1e-9, 1] + [0, 1e6, 0, 0]).rename(columns=names).iloc[:, ::-1]
    one, two = (cv.discover(cv.var(each, 2), method) for each in (data, other))
    both = one.arrows.replace(names).merge(two.arrows, on=["cause", "effect"], how="outer")
    assert_close(both[["margin_x", "t_x"]], both[["margin_y", "t_y"]], 1e-6)
    assert_close(one.rivals.cost, two.rivals.cost, 1e-6)


def models():
    data = cv.simulate(dense(1).process, 120, shocks=4, seed=1) + 5
    exog = pd.DataFrame({"oil": np.sin(np.arange(120.0) ** 2)}, data.index)
    return {
        "plain": cv.var(data, 2),
        "rich": cv.var(data, 1, trend="both", season=4, exog=exog, weights=np.linspace(1, 2, 120)),
        "no terms": cv.var(data - 5, 1, trend="none"),
        "no lags": cv.var(chain(), 0),
        "nothing": cv.var(chain(), 0, trend="none"),
        "one variable": cv.var(data[["y1"]], 2),
        "subset": cv.restrict(cv.var(data, 1), mask=[[1, 0, 1], [1, 1, 0], [0, 1, 1], [1, 1, 0]]),
        "reduced": cv.gets(cv.var(data, 2)),
        "vecm": cv.vecm(US[["gdp", "consumption", "investment"]], 2, rank=1),
    }


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "kind",
    [
        "plain",
        "rich",
        "no terms",
        "no lags",
        "nothing",
        "one variable",
        "subset",
        "reduced",
        "vecm",
    ],
)
def test_it_works_inside_any_reduced_form_and_its_draws_equal_the_plain_replay(
    kind, method, tmp_path
):
    model = models()[kind]
    found = cv.discover(model, method, tiers=model.names[:-3:-1] if kind == "rich" else None)
    m = model._fit.design.m
    assert not (found._fit.free[:m] & ~model._fit.free[:m]).any()
    assert_close(replay(found.recipe, model._fit.design.sample).coef, found._fit.coef)
    statistic = ResponseStatistic(horizon=3, orthogonal=True, cumulated=[])
    options = settings_for(found.nobs, 8, seed=1, workers=1, bias_correct=False)
    fast, plain = (
        bootstrap(found, statistic, options, plain=each).values for each in (False, True)
    )
    assert len(fast) == 8
    assert_close(fast, plain, 1e-7)
    cv.save(found, tmp_path / "found.json")
    assert cv.load(tmp_path / "found.json") == found
    assert "Order" in str(found)


def test_a_draw_that_rebuilds_the_data_finds_the_same_model_and_workers_change_nothing():
    found = cv.discover(cv.var(SPARSE.sample(400, 3), 2))
    same = cv.irf(found, 4, indices=np.arange(found.nobs)[None])
    assert_close(same.lower, same.point)
    one, two = (cv.irf(found, 4, draws=40, seed=1, workers=each) for each in (1, 2))
    assert np.array_equal(one.lower, two.lower)
    with pytest.warns(cv.CausalVarWarning, match="ignore the search"):
        held = cv.irf(found, 4, draws=40, seed=1, reselect=False)
    assert (held.upper[0][found.impact.to_numpy() == 0] == 0).all()


def test_splitting_the_searches_between_calls_changes_nothing(monkeypatch):
    model = cv.var(US.iloc[:, 2:], 3)
    whole = cv.discover(model)
    monkeypatch.setattr(sparsity_score, "_WORK_PER_CALL", 1e5)
    split = cv.discover(model)
    assert split.coef.equals(whole.coef)
    assert_close(split.arrows.margin, whole.arrows.margin)


def long_chain(k):
    return system(np.eye(k) - 0.6 * np.eye(k, k=-1), 0.5 * np.eye(k))


@pytest.mark.parametrize(("k", "word"), [(12, "exact"), (14, "local")])
def test_many_variables_say_which_search_was_used(k, word):
    truth = long_chain(k)
    found = cv.discover(cv.var(truth.sample(1500, 0), 1))
    assert truth.arrows <= arrows_in(found)
    assert len(found.arrows) <= k
    assert np.isfinite(found.arrows.margin).all()
    assert word in str(found).splitlines()[0]
    assert any("approximate" in note for note in found.notes) == (word == "local")


@pytest.mark.parametrize("method", METHODS)
def test_the_local_search_agrees_with_the_exact_one_on_clear_data(method, monkeypatch):
    model = cv.var(SPARSE.sample(1000, 0, 4), 2)
    exact = cv.discover(model, method, tiers=["y2", "y5"])
    monkeypatch.setattr(best_order, "MOST_EXACT", 2)
    local = cv.discover(model, method, tiers=["y2", "y5"])
    both = exact.arrows.merge(local.arrows, on=["cause", "effect"], how="outer")
    assert (both.margin_y >= both.margin_x - 1e-6).all()


def test_a_rejected_structure_says_so():
    impact = np.linalg.cholesky(0.96 * np.eye(10) + 0.04)
    lags = np.random.default_rng(0).choice([-0.08, 0.08], (1, 10, 10))
    found = cv.discover(cv.var(simulated(lags, impact, rows=300), 1))
    assert found.overid.pvalue < 0.05
    assert any("rejected" in note for note in found.notes)


def test_an_svar_stands_for_its_reduced_form_but_a_system_of_equations_is_refused():
    model = cv.var(simulated(), 2)
    found = cv.discover(model)
    assert cv.discover(cv.svar(model, long_run=True)) == found
    with pytest.raises(cv.ModelError, match="reduced form"):
        cv.discover(found)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "pc"}, "method must be"),
        ({"alpha": 0.1}, "alpha is for method 'graph' or 'chain'"),
        ({"method": "chain", "lagged": True}, "lagged is for method 'graph'"),
        ({"method": "graph", "strategy": {"t": 0.02}}, "strategy is for"),
        ({"strategy": "bold"}, "strategy must be"),
        ({"tiers": "output, rate"}, "list of groups"),
        ({"tiers": 3}, "list of groups"),
        ({"tiers": {"output", "rate"}}, "list of groups"),
        ({"tiers": [["output"], ["rat"]]}, "Did you mean 'rate'"),
        ({"tiers": [["output"], ["output"]]}, "twice"),
    ],
)
def test_bad_arguments_are_named(options, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.discover(cv.var(simulated(), 1), **options)


def test_sizes_and_near_collinearity_are_refused_by_name():
    rng = np.random.default_rng(0)
    with pytest.raises(cv.ModelError, match="limit of 60"):
        cv.discover(cv.var(rng.standard_normal((100, 61)), 0))
    with pytest.raises(cv.ModelError, match="fitted model"):
        cv.discover(simulated())
