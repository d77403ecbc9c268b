import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

import causalvar as cv
from causalvar.present.chart import chart_of
from support import simulated

LONG = "Real gross private domestic investment"


def model_of(names, lags=1):
    k = len(names)
    impact = np.linalg.inv(np.eye(k) - 0.6 * np.eye(k, k=-1))
    return cv.var(simulated([0.5 * np.eye(k)], impact, rows=300, names=names), lags)


def assert_legible(result, **options):
    """As matplotlib draws it: all text is in the picture, apart, and no line crosses a box."""
    figure = result.plot(**options)
    renderer, axes = FigureCanvasAgg(figure).get_renderer(), figure.axes[0]
    texts = [text.get_window_extent(renderer) for text in axes.texts if text.get_text()]
    boxes = [patch.get_window_extent(renderer) for patch in axes.patches if patch.zorder == 3]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(texts, 2))
    assert all(figure.bbox.contains(*corner) for text in texts for corner in text.corners())
    for text, box in itertools.product(texts, boxes):
        assert not text.overlaps(box) or box.count_contains(text.corners()) == 4
    points = np.vstack([np.empty((0, 2)), *(line.get_xydata() for line in axes.lines)])
    assert not any(box.count_contains(axes.transData.transform(points)) for box in boxes)


@pytest.mark.parametrize("density", [0, 0.2, 0.45, 1])
@pytest.mark.parametrize("stem", ["v", LONG])
def test_twelve_variables_stay_legible(density, stem):
    names, rng = [f"{stem}{i}" for i in range(12)], np.random.default_rng(1)
    parents = {v: [u for u in names[:i] if rng.random() < density] for i, v in enumerate(names)}
    assert_legible(cv.svar(model_of(names), parents=parents))


@pytest.mark.parametrize(("k", "lags"), [(1, 0), (3, 1), (6, 4)])
def test_a_lagged_graph_has_a_column_for_each_lag(k, lags):
    graph = cv.independence_graph(model_of([f"series {i}" for i in range(k)], lags), lagged=True)
    assert_legible(graph)
    nodes = chart_of(graph).nodes[: k * (lags + 1)]
    x = np.array([node.x for node in nodes]).reshape(-1, k)
    assert (x == x[:, :1]).all()
    assert (np.diff(np.roll(x[:, 0], 1)) < 0).all()


def test_an_arrow_that_the_data_cannot_direct_looks_different():
    model = model_of(list("abcd"))
    diagram = chart_of(cv.check_dag(model, {"b": ["a"], "c": ["b", "d"]}))
    assert [edge.style for edge in diagram.edges] == ["dotted", "solid", "solid"]
    assert [edge.style for edge in diagram.legend] == ["solid", "dotted"]
    found = chart_of(cv.discover(model, "graph", tiers=[["b"], ["c"]]))
    assert len({(edge.style, edge.colour) for edge in found.edges}) == len(found.legend) > 1


def test_shares_and_labels_are_shown_and_names_stay_text():
    found = cv.discover(model_of(["$x_1$", "<b>", "c"]), "chain", tiers=["$x_1$", "c"])
    support = cv.arrow_support(found, draws=20, seed=0)
    diagram = chart_of(found, support=support, labels={"c": "Real GDP"})
    assert [node.label for node in diagram.nodes] == ["$x_1$", "<b>", "Real GDP"]
    assert all(edge.label.endswith("(100%)") for edge in diagram.edges)
    assert_legible(found, support=support)
    with pytest.raises(cv.ModelError, match="arrow_support"):
        found.plot(support=0.5)


def test_a_list_of_dags_draws_the_candidate_asked_for():
    found = cv.dags(model_of(list("abc")), edges=[("a", "b"), ("b", "c")])
    for place, expected in enumerate(found.table.arrows, 1):
        edges = chart_of(found, candidate=place).edges
        assert [("abc"[edge.start], "abc"[edge.end]) for edge in edges] == expected
    with pytest.raises(cv.ModelError, match="candidate"):
        found.plot(candidate=4)
