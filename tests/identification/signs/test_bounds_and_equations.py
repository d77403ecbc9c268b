"""Bounds and equations: every draw meets them, with the law that filters and closed forms give."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies
from scipy import linalg, stats

import causalvar as cv
from causalvar.core.notes import has_note
from causalvar.identification.signs.arguments import checked_restrictions
from causalvar.identification.signs.rotations import Rotations
from causalvar.models.base.draws import parameters_of
from causalvar.resampling.settings import settings_for
from causalvar.resampling.source import source_of
from support import assert_close, simulated

ONE = {"seed": 1, "workers": 1}
DATA = simulated()
VAR = cv.var(DATA, 2)
MARKET = {
    "supply": {"output": -1, "prices": 1},
    "demand": {"output": 1, "prices": 1},
}
RULE = {"policy": {"rate": 1, "prices": -1, "output": 0}}
OPEN = np.nan


def bounds(*rows):
    return pd.DataFrame(rows, columns=["shock", "response", "horizon", "lower", "upper", "per"])


def drawn(model, horizon=2):
    options = {"draws": model.draw_count, "seed": model.seed, "workers": 1}
    return cv.irf(model, horizon, keep_draws=True, **options)


def parameters(model):
    count = model.draw_count
    return source_of(model, settings_for(model.nobs, count, **ONE)).sampler(0, count)


def test_bounds_give_the_law_of_filtered_draws():
    table = bounds(
        ("demand", "output", 0, OPEN, 1.0, "prices"),
        ("supply", "prices", 0, -0.6, OPEN, "output"),
        ("supply", "rate", 2, -0.2, 0.0, None),
    )

    def meets(paths):
        elasticities = paths[:, 0, 0, 1] / paths[:, 0, 1, 1], paths[:, 0, 1, 0] / paths[:, 0, 0, 0]
        return (
            (elasticities[0] < 1) & (elasticities[1] > -0.6) & (abs(paths[:, 2, 2, 0] + 0.1) < 0.1)
        )

    plain = cv.sign_svar(VAR, MARKET, draws=8000, **ONE)
    bounded = cv.sign_svar(VAR, MARKET, bounds=table, draws=1000, seed=2, workers=1)
    every, found = drawn(plain).draws, drawn(bounded).draws
    kept = meets(every)
    assert meets(found).all()
    assert meets(cv.irf(bounded, 2, draws=0).point[None])
    assert 0.05 < kept.mean() < 0.5
    assert bounded.acceptance == pytest.approx(plain.acceptance * kept.mean(), rel=0.15)
    assert stats.ks_2samp(every[kept], found).pvalue.min() > 0.001


def test_two_tight_bounds_branch_and_keep_their_law():
    """Uniform rotations of one model, by scipy, are filtered for the reference."""
    fit = VAR._fit
    table = bounds(("a", "output", 0, -0.1, 0.1, None), ("b", "prices", 0, 0.1, 0.2, None))
    restrictions = checked_restrictions(
        fit, {"a": {"rate": 1, "prices": 1}, "b": {}}, 0, None, table
    )
    random = np.random.default_rng(0)
    found = Rotations(restrictions, parameters_of(fit), 60_000, random, branches=(4,)).impact()
    every = (
        np.linalg.cholesky(fit.sigma) @ stats.ortho_group.rvs(3, 20_000, random_state=0)[..., :2]
    )
    every = every * np.sign(every[:, [2, 1], [0, 1]])[:, None]
    kept = (every[:, 1, 0] > 0) & (abs(every[:, 0, 0]) < 0.1) & (abs(every[:, 1, 1] - 0.15) < 0.05)
    assert len(found) / 240_000 == pytest.approx(kept.mean(), rel=0.25)
    assert stats.ks_2samp(every[kept], found).pvalue.min() > 0.001


@pytest.mark.parametrize("kind", ["ratio", "level", "level alone", "equation"])
def test_with_two_variables_the_angle_is_uniform_on_its_arc(kind):
    reduced = cv.var(DATA[["output", "prices"]], 1)
    (a, _), (b, c) = np.linalg.cholesky(reduced.sigma)
    signs, table, equation = {"s": {"output": 1}}, None, None
    if kind == "ratio":
        table = bounds(("s", "prices", 0, -0.5, 1.5, "output"))
        arc = np.arctan((np.array([-0.5, 1.5]) * a - b) / c)
    elif kind == "level":
        signs, table = {}, bounds(("s", "output", 0, 0.8 * a, OPEN, None))
        arc = np.array([-1, 1]) * np.arccos(0.8)
    elif kind == "level alone":
        # Some columns pass both ways round, and must not count less for it.
        signs, table = {}, bounds(("s", "output", 0, -0.5 * a, OPEN, None))
        arc = np.array([-1, 1]) * np.arccos(-0.5)
    else:
        signs, equation = {}, {"s": {"output": 1, "prices": -1}}
        arc = np.array([np.arctan2(c, b) - np.pi, 0.0])
    restrictions = checked_restrictions(reduced._fit, signs, 0, None, table, equation)
    passed = Rotations(restrictions, parameters_of(reduced._fit), 20_000, np.random.default_rng(0))
    angle = np.arctan2(passed.columns[:, 1, 0], passed.columns[:, 0, 0])
    assert stats.kstest(angle, stats.uniform(arc[0], np.ptp(arc)).cdf).pvalue > 0.01
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        model = cv.sign_svar(reduced, signs, bounds=table, equation=equation, draws=100, **ONE)
    exact = cv.irf(model, 0, draws=0, interval="robust")
    grid = np.linspace(*arc, 20_001)
    impacts = np.array([a * np.cos(grid), b * np.cos(grid) + c * np.sin(grid)])
    assert np.allclose(exact.least[0, :, 0], impacts.min(axis=1), atol=1e-7)
    assert np.allclose(exact.most[0, :, 0], impacts.max(axis=1), atol=1e-7)


@pytest.mark.parametrize("equation", [None, {"s": {"rate": 1, "output": 0}}])
@pytest.mark.filterwarnings("ignore:The effective number")
def test_the_set_under_bounds_is_what_many_rotations_fill(equation):
    table = bounds(("s", "rate", 0, 0.2, 0.5, None), ("s", "prices", 1, OPEN, 0.8, "rate"))
    signs = {"s": {"rate": 1}}
    model = cv.sign_svar(VAR, signs, through=1, bounds=table, equation=equation, draws=100, **ONE)
    exact = cv.irf(model, 3, draws=40, level=0.68, interval="robust", **ONE)
    root = np.linalg.cholesky(VAR.sigma)
    columns = np.random.default_rng(0).standard_normal((3, 400_000))
    if equation:
        allowed = linalg.null_space(np.linalg.inv(root).T[:1])
        columns = allowed @ columns[:2]
        columns *= np.sign(np.linalg.inv(root).T[2] @ columns)
    paths = cv.irf(VAR, 3, draws=0).point @ (columns / np.linalg.norm(columns, axis=0))
    rate, prices = paths[:, 2], paths[:, 1]
    paths = paths[..., (abs(rate[0] - 0.35) < 0.15) & (rate[1] > 0) & (prices[1] < 0.8 * rate[1])]
    for gap in (paths.min(axis=2) - exact.least[..., 0], exact.most[..., 0] - paths.max(axis=2)):
        assert gap.min() > -1e-9
        assert gap.max() < 0.02
    assert 0.2 - 1e-9 < exact.lower[0, 2, 0] < exact.upper[0, 2, 0] < 0.5 + 1e-9


def test_every_draw_meets_its_equation_and_their_medians_are_reported():
    model = cv.sign_svar(VAR, {"policy": {"rate": 1}}, equation=RULE, draws=301, **ONE)
    draws = parameters(model)
    rules = np.linalg.solve(draws.sigma, draws.impact)[..., 0]
    assert (np.sign(rules.round(10)) == [0, -1, 1]).all()
    assert (draws.impact[:, 2] > 0).all()
    assert (np.sign(np.linalg.solve(VAR.sigma, model.impact).round(10)).T == [0, -1, 1]).all()
    ratio = rules[:, 1] / rules[:, 2]
    median = np.quantile(ratio, 0.5, weights=draws.weight, method="inverted_cdf")
    assert_close(model.equations["policy"], [0, median, 1])
    assert list(cv.name_shocks(model, ["fed"]).equations) == ["fed"]
    assert cv.refit(model).equations.equals(model.equations)


def test_zeros_that_leave_one_equation_give_the_recursive_shock():
    equation = {"s": {"output": 1, "prices": 0, "rate": 0}}
    model = cv.sign_svar(VAR, {}, equation=equation, draws=150, **ONE)
    assert_close(model.impact["s"], np.linalg.cholesky(VAR.sigma)[:, 0])


def jacobian(function, at):
    steps = 1e-6 * np.eye(len(at))
    return np.array([function(at + step) - function(at - step) for step in steps]).T / 2e-6


def numerical_log_weight(zeros, lags, impact):
    """Arias, Rubio-Ramírez and Waggoner's, by differences, for a VAR(1) without terms.

    ``zeros(lags, impact)`` gives, for each shock in turn, rows that are linear in its column.
    """
    k, fixed = len(impact), np.random.default_rng(0).standard_normal(impact.shape)

    def reduced(x):
        now, before = x.reshape(2, k, k)
        return np.linalg.solve(now, before), np.linalg.inv(now)

    def coordinates(x):
        lags, impact = reduced(x)
        factor = np.linalg.cholesky(impact @ impact.T)
        rotation, spheres = np.linalg.solve(factor, impact), []
        for j, rows in enumerate(zeros(lags, factor)):
            known = np.vstack([rotation.T[:j], rows])
            basis, triangle = np.linalg.qr(np.vstack([known, fixed[len(known) :]]).T)
            spheres.append((basis * np.sign(np.diag(triangle)))[:, len(known) :].T @ rotation[:, j])
        return np.concatenate([lags.ravel(), (impact @ impact.T).ravel(), *spheres])

    def restricted(x):
        return np.concatenate([rows[:, j] for j, rows in enumerate(zeros(*reduced(x)))])

    at = np.linalg.solve(impact, np.array([np.eye(k), lags])).ravel()
    moved = jacobian(coordinates, at) @ linalg.null_space(jacobian(restricted, at))
    return (3 * k + 1) * np.linalg.slogdet(impact)[1] - np.linalg.slogdet(moved.T @ moved)[1] / 2


@pytest.mark.filterwarnings("ignore:The restrictions cannot tell")
@pytest.mark.parametrize("mixed", [False, True])
def test_the_weights_of_zeros_in_equations_are_the_numerical_volume_element(mixed):
    rows = [(name, "rate", 0, 1) for name in "abc"]
    equation = {"a": {"output": 0}}
    if mixed:
        rows, equation = [*rows, ("a", "prices", 1, 0)], equation | {"b": {"prices": 0}}

    def zeros(lags, impact):
        equations = np.linalg.inv(impact).T
        if not mixed:
            return [equations[:1], equations[:0], equations[:0]]
        return [np.array([equations[0], (lags @ impact)[1]]), equations[1:2], equations[:0]]

    signs = pd.DataFrame(rows, columns=["shock", "response", "horizon", "sign"])
    reduced = cv.var(DATA[:30] - 1, 1, trend="none")
    some = parameters(cv.sign_svar(reduced, signs, equation=equation, draws=300, **ONE))
    expected = [
        numerical_log_weight(zeros, some.lag_matrices[d, 0], some.impact[d]) for d in range(4)
    ]
    assert np.ptp(expected) > 0.05
    assert_close(np.diff(np.log(some.weight[:4])), np.diff(expected), 1e-4)


@settings(max_examples=4)
@given(strategies.lists(strategies.integers(-5, 5), min_size=3, max_size=3))
def test_bounds_follow_the_units_of_the_data(powers):
    def found(units):
        ratio = units[0] / units[1]
        table = bounds(
            ("demand", "output", 0, OPEN, ratio, "prices"),
            ("supply", "rate", 1, -0.2 * units[2], 0.3 * units[2], None),
        )
        equation = {"demand": {"prices": 1}}
        model = cv.sign_svar(
            cv.var(DATA * units, 2), MARKET, bounds=table, equation=equation, draws=120, **ONE
        )
        return model.impact / units[:, None]

    assert_close(found(10.0 ** np.array(powers)), found(np.ones(3)), 1e-6)


_BOTH_UP = {"output": 1, "prices": 1}


@pytest.mark.parametrize(
    ("other", "more", "overlap"),
    [
        (_BOTH_UP, {}, True),
        ({"output": -1, "prices": -1}, {}, True),
        (_BOTH_UP | {"rate": 1}, {}, True),
        ({"output": 1, "prices": -1}, {}, False),
        (_BOTH_UP | {"rate": 0}, {}, False),
        (_BOTH_UP, {"equation": {"spending": {"rate": 1}, "credit": {"rate": -1}}}, False),
        (
            _BOTH_UP,
            {
                "bounds": bounds(
                    ("spending", "prices", 0, 1, OPEN, "output"),
                    ("credit", "prices", 0, OPEN, 1, "output"),
                )
            },
            False,
        ),
    ],
)
def test_shocks_that_could_swap_names_are_warned_of(other, more, overlap):
    with warnings.catch_warnings(record=True, action="always") as raised:
        model = cv.sign_svar(VAR, {"spending": _BOTH_UP, "credit": other}, draws=200, **more, **ONE)
    assert has_note(model.notes, "shocks_overlap") == overlap
    assert any("'spending' from 'credit'" in str(each.message) for each in raised) == overlap


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("supply", "output", 0, 0.1, OPEN, None)], "contradicts a sign.*lowers 'output'"),
        ([("supply", "prices", 0, OPEN, 0, None)], "contradicts a sign.*raises 'prices'"),
        ([("supply", "output", 0, 0.5, 2, "prices")], "contradicts a sign.*per unit of 'prices'"),
        ([("supply", "output", 0, OPEN, 1, "rate")], "need not move it"),
        ([("supply", "output", 1, OPEN, 1, "prices")], "'prices' at horizon 1, but it need not"),
        ([("demand", "output", 0, OPEN, 1, "rate")], "does not move it"),
        ([("demand", "rate", 0, 0.1, 1, None)], "contradicts a zero"),
        ([("supply", "rate", 0, 2, 1, None)], "leave no room"),
        ([("supply", "rate", 0, 2, OPEN, None), ("supply", "rate", 0, OPEN, 1, None)], "no room"),
        ([("supply", "rate", 0, OPEN, OPEN, None)], "neither a lower nor an upper"),
        ([("supply", "rate", 0, "low", OPEN, None)], "lower must be a finite number"),
        ([("supply", "prices", 0, 0, 2, "prices")], "to itself"),
        ([("suply", "rate", 0, 0, 1, None)], "Did you mean 'supply'"),
        ([("supply", "rate", 0, 50, OPEN, None)], "failed most.*by at least 50"),
    ],
)
def test_bounds_that_cannot_hold_are_refused_with_their_cause(rows, cause):
    signs = MARKET | {"demand": MARKET["demand"] | {"rate": 0}}
    with pytest.raises(cv.ModelError, match=cause):
        cv.sign_svar(VAR, signs, bounds=bounds(*rows), **ONE)


def test_a_ratio_works_once_its_divisor_has_a_sign_or_a_bound():
    ratio = ("s", "output", 0, OPEN, 1, "rate")
    signed = cv.sign_svar(VAR, {"s": {"rate": 1}}, bounds=bounds(ratio), draws=100, **ONE)
    both = bounds(ratio, ("s", "rate", 0, 0, OPEN, None))
    assert signed.impact.equals(cv.sign_svar(VAR, {}, bounds=both, draws=100, **ONE).impact)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"equation": {"rate": 1}}, "equation maps a shock"),
        ({"equation": {"policy": {"rate": 1}}}, "equation's shock: there is no 'policy'"),
        ({"equation": {"supply": {"rate": 2}}}, "a sign is 1"),
        ({"equation": {"supply": dict.fromkeys(VAR.names, 0)}}, "can bear at most 2"),
        ({"bounds": {"supply": 1}}, "bounds is a table"),
    ],
)
def test_arguments_of_the_wrong_form_are_explained(more, cause):
    with pytest.raises(cv.ModelError, match=cause):
        cv.sign_svar(VAR, MARKET, **more)


def test_too_many_horizons_for_memory_are_refused():
    wide = cv.var(np.random.default_rng(0).standard_normal((230, 110)), 0)
    with pytest.raises(cv.ModelError, match=r"over the limit.*fewer horizons"):
        cv.sign_svar(wide, {"s": {wide.names[0]: 1}}, through=10_000)
    with pytest.raises(cv.ModelError, match=r"over the limit.*fewer steps"):
        cv.max_share(wide, wide.names[0], 10_000)
