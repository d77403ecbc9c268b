"""Counterfactuals against recursions and least squares that are written out here."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.present.chart import chart_of
from comparisons.studies import policy
from support import IMPACT, LAGS, assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore:The Lucas critique")

ONE = {"seed": 1, "workers": 1}
DATA = simulated()
VAR = cv.var(DATA, 2)
HELD = {"hold": "rate", "using": "rate"}


def overwritten(lags, first, rate_of, through, horizon):
    """The recursion, with the last variable set by ``rate_of(now, before)``."""
    path = [np.zeros(3), np.zeros(3)]
    for h in range(horizon + 1):
        now = lags[0] @ path[-1] + lags[1] @ path[-2] + (0 if h else first)
        if h <= through:
            now[2] = rate_of(now, path[-1])
        path.append(now)
    return np.array(path[2:])


@pytest.mark.parametrize(
    ("hold", "rate_of"),
    [
        ("rate", lambda now, before: 0),
        (
            {"rate": 1, "rate.l1": -0.5, "prices": -0.75},
            lambda now, before: 0.5 * before[2] + 0.75 * now[1],
        ),
    ],
)
def test_surprises_overwrite_the_last_variable_in_the_recursion(hold, rate_of):
    found = cv.counterfactual(VAR, "output", hold=hold, using="rate", through=5, size=2, draws=0)
    first = np.linalg.cholesky(VAR.sigma)[:, 0]
    expected = overwritten(VAR.lag_matrices, 2 * first / first[0], rate_of, 5, 20)
    assert_close(found.point[..., 0], expected)
    assert_close(found.baseline.point, cv.irf(VAR, 20, size=2, draws=0).point[..., :1])
    assert_close(found.difference.point, found.point - found.baseline.point)
    assert (found.missed, found.needed.shape) == (0, (6, 1))
    policy_path = cv.irf(VAR, 20, draws=0).point[..., 2]
    replayed = [np.convolve(found.needed["rate"], each)[:21] for each in policy_path.T]
    assert_close(found.difference.point[..., 0], np.transpose(replayed))


def test_shocks_at_date_0_are_least_squares_on_the_stacked_responses():
    paths = cv.irf(VAR, 30, draws=0).point
    stacked = paths[:, 1:].reshape(-1, 3)
    needed = np.linalg.lstsq(stacked[:, 1:], -stacked[:, 0])[0]
    both = ["prices", "rate"]
    found = cv.counterfactual(
        VAR, "output", hold=both, using=both, surprises=False, through=30, horizon=8, draws=0
    )
    assert_close(found.needed, [needed])
    assert_close(found.point[..., 0], paths[:9] @ [1, *needed])
    assert found.missed == pytest.approx(
        np.linalg.norm(stacked @ [1, *needed]) / np.linalg.norm(stacked[:, 0])
    )


def test_spare_shocks_are_the_smallest_that_hold_the_rule():
    one = cv.counterfactual(VAR, "output", **HELD, draws=0)
    two = cv.counterfactual(VAR, "output", hold="rate", using=["prices", "rate"], draws=0)
    assert not two.point[:, 2].any()
    assert np.linalg.norm(two.needed) < np.linalg.norm(one.needed)


@pytest.mark.parametrize("surprises", [True, False])
def test_a_rule_that_already_holds_needs_no_shocks(surprises):
    model = cv.svar(VAR, order=VAR.names)
    own = {"rate": 1} | (-model.coef["rate"].drop(["const", "rate.l0"])).to_dict()
    found = cv.counterfactual(model, "prices", hold=own, using="rate", surprises=surprises, draws=0)
    assert not found.needed.to_numpy().any()
    assert found.missed == found.modesty == 0
    assert np.array_equal(found.point, found.baseline.point)


@pytest.mark.parametrize("kind", ["bootstrap", "prior", "signs"])
def test_each_draw_is_solved_anew(kind):
    model, shock = (cv.bvar(DATA, 2) if kind == "prior" else VAR), "output"
    if kind == "signs":
        signs = {
            "output": {"output": 1, "prices": 1},
            "rate": {"rate": 1, "output": -1, "prices": 1},
        }
        model = cv.sign_svar(VAR, signs, draws=100, **ONE)
    options = {"horizon": 6, "draws": 101, "level": 0.8, **ONE}
    found = cv.counterfactual(model, shock, **HELD, through=1, **options)
    paths = cv.irf(model, keep_draws=True, **options).draws
    base, tool = paths[..., 0], paths[..., -1]
    change = -tool * (base[:, 0, 2] / tool[:, 0, 2])[:, None, None]
    change[:, 1:] -= tool[:, :-1] * ((base + change)[:, 1, 2] / tool[:, 0, 2])[:, None, None]
    ends = np.quantile(change, [0.1, 0.9], axis=0)
    assert_close(np.array(found.difference.bands[0.8])[..., 0], ends)
    assert not np.array(found.bands[0.8])[:, :2, 2].any()


@settings(max_examples=5)
@given(
    strategies.lists(strategies.integers(-6, 6), min_size=3, max_size=3),
    strategies.permutations(range(3)),
)
def test_neither_units_nor_the_order_of_columns_matter(powers, order):
    units, both = 10.0 ** np.array(powers), ["prices", "rate"]
    model = cv.svar(cv.var((DATA * units).iloc[:, order], 2), order=VAR.names)
    found, plain = (
        cv.counterfactual(each, "output", hold=both, using=both, through=3, draws=0)
        for each in (model, VAR)
    )
    assert_close(found.point[:, np.argsort(order), 0] / units, plain.point[..., 0])
    assert_close(found.needed, plain.needed)


def test_the_lucas_critique_is_raised_where_surprises_are_immodest():
    truth = cv.var_process(LAGS, impact=IMPACT, names=VAR.names)
    small = cv.counterfactual(truth, "output", **HELD, through=3)
    tool = cv.irf(truth, 20).point[..., 2]
    usual = np.sqrt([np.convolve(np.ones(4), each**2)[:21] for each in tool.T]).T
    moved = usual > 0
    assert small.modesty == pytest.approx(
        abs(small.difference.point[moved, 0] / usual[moved]).max()
    )
    assert small.modesty < 2
    assert not has_note(small.notes, "lucas_critique")
    with pytest.warns(cv.CausalVarWarning, match="Lucas critique"):
        large = cv.counterfactual(truth, "output", **HELD, through=3, size=10)
    assert large.modesty == pytest.approx(10 * small.modesty)
    once = cv.counterfactual(truth, "output", **HELD, size=10, surprises=False)
    assert not has_note(once.notes, "lucas_critique")


_APART = cv.var_process(0.5 * np.eye(3), impact=IMPACT, names=VAR.names)
# With the rate held, prices have a root of 1.5.
_UNRULY = cv.var_process([[0.5, 0, 0], [0, 1.5, -1], [0, 1, -0.5]], impact=IMPACT, names=VAR.names)


@pytest.mark.parametrize(
    ("model", "changes", "cause"),
    [
        (_APART, {"hold": "prices"}, "'rate', cannot hold prices.*moves it by horizon 20"),
        (_APART, {"hold": "prices", "surprises": False}, "cannot hold prices"),
        (VAR, {"hold": "prices"}, "cannot hold prices.*on impact"),
        (VAR, {"hold": ["prices", "rate"], "using": "prices"}, "2 rules need as many shocks"),
        (_UNRULY, {"through": 100}, "grow without bound"),
        (VAR, {"hold": "rat"}, "Did you mean 'rate'"),
        (VAR, {"hold": {"rate": 0}}, "a weight that is not zero"),
        (VAR, {"hold": {"rate": "one"}}, "weight of 'rate' must be a finite number"),
        (VAR, {"using": "output"}, "only undo itself"),
        (cv.max_share(VAR, "output", 4), {}, "identifies only 'output'"),
        (cv.any_order(VAR), {}, "from one order"),
    ],
)
def test_what_cannot_be_held_is_refused_with_its_cause(model, changes, cause):
    with pytest.raises(cv.ModelError, match=cause):
        cv.counterfactual(model, "output", **HELD | changes, draws=0)


def test_the_advice_for_a_variable_that_is_not_moved_on_impact_works():
    found = cv.counterfactual(VAR, "output", hold="prices", using="rate", surprises=False, draws=0)
    assert 0 < found.missed < 1
    assert f"{found.missed:.1%} of the rule is missed" in repr(found)


def test_the_table_and_the_plot_show_the_baseline_and_the_difference():
    found = cv.counterfactual(
        VAR, "output", **HELD, through=3, cumulative="output", draws=50, **ONE
    )
    assert_close(found.baseline.point, cv.irf(VAR, cumulative="output", draws=0).point[..., :1])
    table = found.to_frame(response="prices")
    assert_close(table["point"], table["baseline"] + table["difference"])
    assert_close(table["difference_upper"], found.difference.upper[:, 1, 0])
    chart = chart_of(found, response="prices")
    assert_close(chart.panels[1].marks[1].lower, found.difference.lower[:, 1, 0])
    assert_close(chart.panels[2].marks[1].y, found.needed["rate"])


def test_bands_cover_in_a_small_study():
    assert policy.coverage(policy.TRUTHS["usual"], 25, 99).between(0.75, 0.99).all()
