import itertools

import numpy as np
import pytest

import causalvar as cv
from causalvar.discovery.orders.best_order import masks_of
from causalvar.discovery.orders.shape_evidence import cross_examine, shape_verdicts
from causalvar.discovery.orders.shape_score import ShapeScorer
from comparisons.studies.order_processes import dense

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")


def test_order_and_margins_equal_brute_force_over_all_orders():
    model = cv.var(cv.datasets.us_macro()[["gdp", "prices", "unemployment", "rate"]], 2)
    scorer, totals = ShapeScorer(model.resid.to_numpy()[None]), {}
    for order in itertools.permutations(model.names):
        rank = np.array([order.index(name) for name in model.names])
        totals[order] = scorer.by_row(masks_of(rank[:, None] < rank)).sum()
    found, best = cv.discover(model, "shape"), min(totals, key=totals.get)
    assert found.order == list(best)
    for row in shape_verdicts(found).itertuples():
        turned = [v for o, v in totals.items() if o.index(row.effect) < o.index(row.cause)]
        assert row.margin == pytest.approx(min(turned) - totals[best], abs=0.01)


def test_shape_directs_a_dense_system_and_cross_examines_an_assumed_order():
    model = cv.var(dense(0).sample(3000, 0, 4), 1)
    found = cv.discover(model, "shape")
    assert found.order == ["y1", "y2", "y3"]
    assert set(found.arrows.basis) == {"shape"}
    table = cross_examine(cv.svar(model, order=["y2", "y1", "y3"]))
    assert table["shape"].tolist() == ["conflicts", "agrees", "agrees"]
    assert table.shape_margin[0] < -6
    assert not table.dates.map(len).any()


def test_thin_tails_give_no_margins_however_long_the_sample():
    shocks = np.random.default_rng(0).uniform(-1, 1, (20_000, 3))
    found = cv.discover(cv.var(shocks @ np.tri(3).T, 0), "shape")
    assert set(found.arrows.basis) == {"tie"}
    assert any("tails are too thin" in note for note in found.notes)
    assert set(cross_examine(found)["shape"]) == {"silent"}


def test_a_verdict_that_one_date_makes_is_traced_to_it():
    rng = np.random.default_rng(0)
    shocks = rng.standard_normal((200, 2))
    shocks[77, 0] = 12
    data = cv.datasets.us_macro().iloc[:200, :2] * 0 + shocks @ [[1, 0.8], [0, 1]]
    model = cv.var(data, 0)
    (row,) = shape_verdicts(model).itertuples()
    assert (row.cause, row.dates) == ("gdp", ["1978Q2"])
    assert row.margin > 6 > row.margin_without
    assert any("1978Q2" in note for note in cv.discover(model, "shape").notes)
