import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.api import VAR

import causalvar as cv
import causalvar_r
from causalvar.identification import order_sets
from comparisons.studies import any_order_coverage
from support import assert_close, simulated


def sample(k):
    random = np.random.default_rng(k)
    lags = 0.4 * np.eye(k) + 0.12 * random.standard_normal((k, k))
    return simulated([lags], np.eye(k) + 0.4 * random.random((k, k)), names=list("abcdef"[:k]))


def brute_force(data, pairs, horizon=4):
    """Each allowed order's impact and responses, from statsmodels and numpy's Cholesky factor."""
    fit, names = VAR(data.to_numpy()).fit(1), list(data)
    impacts = []
    for order in map(list, itertools.permutations(range(len(names)))):
        rank = np.argsort(order)
        if all(rank[names.index(a)] < rank[names.index(b)] for a, b in pairs):
            impacts.append(np.linalg.cholesky(fit.sigma_u[order][:, order])[rank][:, rank])
    return fit, np.array(impacts), fit.ma_rep(horizon) @ np.array(impacts)[:, None]


def shares_of(responses):
    variances = np.square(responses).cumsum(axis=1)
    return variances / variances.sum(axis=3, keepdims=True)


def assert_range(result, values):
    assert_close(result.least, values.min(axis=0))
    assert_close(result.most, values.max(axis=0))
    assert_close(result.point, values.mean(axis=0))


@pytest.mark.parametrize(
    ("k", "tiers", "before", "pairs"),
    [
        (2, None, None, []),
        (6, None, None, []),
        (5, [["a", "d"], ["b"]], None, ["ab", "db"]),
        (6, [["f"], ["a", "b"]], [("b", "c"), ("e", "d")], ["fa", "fb", "bc", "ed"]),
    ],
)
def test_subsets_give_what_all_orders_give(k, tiers, before, pairs):
    data = sample(k)
    model = cv.any_order(cv.var(data, 1), tiers=tiers, before=before)
    fit, impacts, responses = brute_force(data, pairs)
    assert_range(cv.irf(model, 4, draws=0), responses)
    assert_range(cv.fevd(model, 5), shares_of(responses))
    own = np.diagonal(impacts, axis1=1, axis2=2)[:, None, None]
    assert_range(cv.irf(model, 4, draws=0, size=2, cumulative=True), 2 * responses.cumsum(1) / own)
    shocks = np.linalg.solve(impacts, fit.resid[4::-1].T).mT
    fifth = (responses * shocks[:, :, None]).sum(axis=1).mean(axis=0)
    assert_close(cv.historical_decomposition(model).contributions[4], fifth)
    own_shares = np.diagonal(shares_of(responses)[:, -1], axis1=1, axis2=2)
    totals, connected = 100 - 100 * own_shares.mean(axis=1), cv.connectedness(model, 5)
    assert_close(connected.total_range, [totals.min(), totals.max()])
    assert_close(connected.most, 100 * shares_of(responses)[:, -1].max(axis=0))


@pytest.mark.parametrize("interval", ["percentile", "hall", "joint"])
def test_one_order_gives_the_cholesky_bands_draw_for_draw(interval):
    model, options = cv.var(sample(3), 2), {"draws": 60, "seed": 2, "keep_draws": True}
    ours = cv.irf(cv.any_order(model, tiers=["c", "a", "b"]), 5, interval=interval, **options)
    plain = cv.irf(cv.svar(model, order=["c", "a", "b"]), 5, interval=interval, **options)
    for field in ("draws", "lower", "upper"):
        assert_close(getattr(ours, field), getattr(plain, field))


def test_the_band_runs_from_the_least_of_each_draw_to_its_most():
    model, options = cv.var(sample(3), 1), {"draws": 50, "seed": 1, "keep_draws": True}
    orders = itertools.permutations("abc")
    each = np.array([cv.irf(cv.svar(model, order=o), 3, **options).draws for o in orders])
    ours = cv.irf(cv.any_order(model), 3, level=0.8, **options)
    assert_close(ours.lower, np.quantile(each.min(axis=0), 0.1, axis=0))
    assert_close(ours.upper, np.quantile(each.max(axis=0), 0.9, axis=0))
    assert "Signs that nothing" in repr(ours)


@given(
    order=st.permutations(range(4)),
    units=st.lists(st.sampled_from([1e-6, 1, 1e6]), min_size=4, max_size=4),
)
def test_units_and_column_order_change_nothing(order, units):
    data, rank = sample(4), np.argsort(order)
    plain, moved = (
        cv.fevd(cv.any_order(cv.var(each, 1), before=[("d", "a")]), 3)
        for each in (data, (data * units).iloc[:, order])
    )
    assert_close(moved.most[:, rank][:, :, rank], plain.most)


def test_past_the_limit_the_range_is_an_inner_one_and_says_so(monkeypatch):
    data = sample(6)
    monkeypatch.setattr(order_sets, "MOST_STEPS", 10)
    monkeypatch.setattr(order_sets, "_orders_within", order_sets._orders_within.__wrapped__)
    ours = cv.irf(cv.any_order(cv.var(data, 1), before=[("c", "a")]), 4, draws=0)
    exact = brute_force(data, ["ca"])[2]
    assert any("inner one" in note for note in ours.notes)
    assert (ours.least >= exact.min(axis=0) - 1e-12).all()
    assert (ours.most <= exact.max(axis=0) + 1e-12).all()
    assert np.abs(ours.point - exact.mean(axis=0)).max() < 0.1 * np.ptp(exact, axis=0).max()


@pytest.mark.parametrize(
    ("tiers", "before", "message"),
    [
        (
            None,
            [("a", "b"), ("b", "c"), ("c", "a")],
            "cycle: no order has 'a' before 'b' before 'c'",
        ),
        ([["a"], ["b"]], [("b", "c"), ("c", "a")], "against the tiers"),
        (None, [("a", "x")], "no 'x'"),
        (None, [("a", "b", "c")], "pairs"),
    ],
)
def test_what_no_order_meets_is_named(tiers, before, message):
    with pytest.raises(cv.ModelError, match=message):
        cv.any_order(cv.var(sample(3), 1), tiers=tiers, before=before)


def test_generalised_responses_put_each_variable_first():
    data = sample(3)
    first = [brute_force(data, [(j, o) for o in "abc" if o != j])[2][0] for j in "abc"]
    expected = np.stack([each[:, :, j] for j, each in enumerate(first)], axis=2)
    model = cv.var(data, 1)
    assert_close(cv.irf(model, 4, draws=0, generalised=True).point, expected)
    squares = np.square(expected).sum(axis=0)
    table, connected = (
        100 * squares / squares.sum(axis=1, keepdims=True),
        cv.connectedness(model, 5),
    )
    assert_close(connected.table, table)
    assert_close(connected.total, (table.sum() - table.trace()) / 3)
    assert_close(connected.net, table.sum(axis=0) - table.sum(axis=1))


def test_bands_cover_a_truth_whose_order_is_unknown():
    table = any_order_coverage.coverage(any_order_coverage.truths()[0], samples=15, draws=99)
    assert table.loc["any order", ["coverage", "on impact"]].min() >= 0.9
    assert table.loc["a guessed order", "on impact"] < 0.7


@pytest.mark.r
def test_the_extremes_are_those_of_vars_in_each_order():
    check = causalvar_r.crosscheck(cv.any_order(cv.var(sample(4), 2), before=[("c", "a")]))
    assert check.ok
    assert check.table.set_index("quantity").loc["range of the responses", "status"] == "agrees"


def test_tiers_may_be_typed_as_in_the_shell_and_one_alone_warns():
    model = cv.var(cv.datasets.us_macro()[["gdp", "prices", "rate"]], 1)
    typed = cv.any_order(model, tiers="gdp, prices < rate")
    assert typed == cv.any_order(model, tiers=[["gdp", "prices"], ["rate"]])
    with pytest.warns(cv.CausalVarWarning, match="One tier alone"):
        cv.any_order(model, tiers=[["rate"]])
