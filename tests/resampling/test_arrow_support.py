import pytest

import causalvar as cv
from causalvar.present.chart import chart_of
from comparisons.studies.order_processes import SPARSE, system
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")


def test_true_arrows_of_a_long_sample_are_found_again():
    found = cv.discover(cv.var(SPARSE.sample(2000, 0), 2))
    table = cv.arrow_support(found, draws=60, seed=1).table
    own = table[table.status == "found"]
    assert set(zip(own.cause, own.effect, strict=True)) == SPARSE.arrows
    assert own.share.min() > 0.9
    assert (table[table.status != "found"].share < 0.5).all()


@pytest.mark.parametrize("method", ["gets", "graph", "chain"])
def test_a_tied_arrow_points_each_way_in_half_of_the_draws(method):
    pair = system([[1, 0], [-0.8, 1]], [[0, 0], [0, 0]])
    found = cv.discover(cv.var(pair.sample(200, 0), 0), method)
    table = cv.arrow_support(found, draws=400, seed=1).table
    assert table.status.tolist() == ["found", "reversed"]
    assert table.share.sum() == pytest.approx(1)
    assert table.share[0] == pytest.approx(0.5, abs=0.08)


@pytest.mark.parametrize("method", ["gets", "shape", "graph", "chain"])
def test_every_method_keeps_its_tiers_in_the_draws_on_any_workers(method, tmp_path):
    found = cv.discover(cv.var(simulated(), 1), method, tiers=["rate", "output"])
    support = cv.arrow_support(found, draws=40, seed=2, workers=1)
    assert support == cv.arrow_support(found, draws=40, seed=2, workers=2)
    assert not ((support.table.cause == "output") & (support.table.effect == "rate")).any()
    cv.save(support, tmp_path / "support.json")
    assert cv.load(tmp_path / "support.json") == support
    assert sum(edge.head for edge in chart_of(support).edges) == len(found.arrows)


def test_a_reduced_svar_can_only_lose_arrows():
    support = cv.arrow_support(cv.gets(cv.svar(cv.var(simulated(), 1))), draws=40, seed=1)
    assert "reversed" not in set(support.table.status)
    assert "assumed" in str(support)


def test_one_variable_has_no_arrows():
    support = cv.arrow_support(cv.discover(cv.var(simulated()[["rate"]], 1)), draws=5, seed=1)
    assert support.table.empty
    assert "Neither" in str(support)


def test_arrows_that_no_search_found_are_refused():
    model = cv.var(simulated(), 1)
    for other in (model, cv.svar(model), cv.gets(model), cv.svar(cv.gets(model))):
        with pytest.raises(cv.ModelError, match="a search found"):
            cv.arrow_support(other)
    with pytest.raises(cv.ModelError, match="draws"):
        cv.arrow_support(cv.discover(model), draws=0)
