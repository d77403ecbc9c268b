from comparisons.studies import order_by_shape, order_recovery, order_shortcuts, reselection
from comparisons.studies.order_processes import SPARSE


def test_the_sparse_graph_is_recovered():
    row = order_recovery.recovery(SPARSE, 2, [500], samples=25).loc[500]
    # The long study finds 0.90. With 25 samples the standard error is 0.06, and the bounds lie two
    # to three of those below.
    assert row["order search alone"] >= 0.72
    assert row["`discover`"] >= 0.76


def test_dense_systems_mislead_the_search_by_sparsity():
    assert order_recovery.misled([500], samples=20)["right"][0] < 0.5


def test_shape_finds_dense_orders_and_abstains_on_normal_shocks():
    assert order_by_shape.outcomes(5, 500, samples=25)["exact order"] >= 0.8
    assert order_by_shape.outcomes("normal", 500, samples=25)["margin over 6"] <= 0.05


def test_only_bands_that_repeat_the_search_cover_weak_effects():
    shares = reselection.coverage(reselection.cases()[1], samples=15, draws=99)["coverage"]
    assert shares[["`gets`", "`discover`"]].min() > 0.85
    assert shares[["`gets`, `reselect=False`", "`discover`, `reselect=False`"]].max() < 0.65


def test_the_shortcuts_seldom_change_the_graph():
    columns = ["gdp", "prices", "unemployment", "rate"]
    assert order_shortcuts.stepwise(columns, 2, windows=10)["same graph"] >= 0.9
    assert order_shortcuts.local("gets", samples=5, k=8)["same graph"] >= 0.8


def test_the_quick_search_covers_as_the_whole_one_does():
    whole, quick = reselection.coverage(reselection.cases()[6], samples=3, draws=49).to_numpy()
    assert quick[0] > 0.8
    assert 0 < abs(quick[2] / whole[2] - 1) < 0.1
