"""A, B, AB and long-run models, against closed forms, brute force and simulation."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import causalvar as cv
from support import IMPACT, LAGS, assert_close, simulated

N = np.nan
LOWER = np.where(np.tri(3), N, 0)
DIAGONAL = np.diag([N] * 3)
MARKET = np.array([[1, 0.8, -0.7, 0], [-0.9, 1, 0, -0.6], [0, 0, 1, 0], [0, 0, 0, 1]])
MARKET_CELLS = {"a": np.where(np.isin(MARKET, (0, 1)), MARKET, N), "b": np.diag([N] * 4)}
SCHEMES = {
    "A": {"a": [[N, 0, 0], [N, N, 0], [0, N, N]]},
    "B": {"b": [[N, 0, N], [N, N, 0], [0, 0, N]]},
    "AB": {"a": [[1, 0, 0], [N, 1, 0], [0, 0, 1]], "b": [[N, 0, 0], [0, N, 0], [0, N, N]]},
    "Blanchard-Quah": {"long_run": True},
    "short and long": {
        "long_run": [[N, 0, 0], [N, N, N], [N, N, N]],
        "b": [[N, N, N], [N, N, 0], [N, N, N]],
    },
    "long, over-identified": {"long_run": [[N, 0, 0], [N, N, 0], [0, N, N]]},
}


@pytest.fixture(scope="module")
def model():
    return cv.var(simulated(), 2)


def market(units=1.0):
    return cv.var(simulated([0.4 * np.eye(4)], np.linalg.inv(MARKET) / 100, rows=200) * units, 1)


def total_effects(model):
    return np.linalg.inv(np.eye(len(model.names)) - model.lag_matrices.sum(axis=0))


def discrepancy(impact, sigma):
    ratio = np.linalg.solve(impact @ impact.T, sigma)
    return np.trace(ratio) - np.linalg.slogdet(ratio)[1] - len(sigma)


@pytest.mark.parametrize(
    "cells",
    [{"b": LOWER}, {"a": LOWER}, {"a": np.where(np.eye(3), 1, LOWER), "b": DIAGONAL}],
)
def test_triangular_patterns_give_the_cholesky_factor(model, cells):
    found = cv.svar(model, **cells)
    assert_close(found.impact, np.linalg.cholesky(model.sigma), 1e-11)
    assert_close(np.linalg.solve(found.a, found.b), found.impact, 1e-11)
    assert (np.triu(found.impact, 1) == 0).all()
    assert found.overid is None
    assert found.loglik == model.loglik
    assert found.stderr.equals(model.stderr)


def test_blanchard_quah_is_the_cholesky_factor_of_the_long_run_covariance(model):
    found, total = cv.svar(model, long_run=True), total_effects(model)
    assert_close(found.long_run, np.linalg.cholesky(total @ model.sigma.to_numpy() @ total.T))
    assert_close(cv.irf(found, 400, draws=0, cumulative=True).point[-1], found.long_run)
    assert_close(cv.svar(model, long_run=LOWER).impact, found.impact)


@pytest.mark.parametrize("name", ["A", "B", "AB"])
def test_the_estimate_is_the_maximum_that_a_general_optimiser_finds(model, name):
    cells = np.array([SCHEMES[name].get(side, np.eye(3)) for side in "ab"], float)
    free, sigma = np.isnan(cells), model.sigma.to_numpy()

    def loss(values):
        cells[free] = values
        return discrepancy(np.linalg.solve(*cells), sigma)

    best = optimize.minimize(loss, np.array([np.eye(3)] * 2)[free], tol=1e-10)
    found = cv.svar(model, **SCHEMES[name])
    assert_close(np.array([found.a, found.b])[free], best.x, 1e-5)
    assert found.overid.statistic == pytest.approx(model.nobs * best.fun)
    assert found.overid.df == 6 - free.sum()
    assert found.loglik == pytest.approx(model.loglik - found.overid.statistic / 2)


def test_fixed_scales_are_kept_and_tested_with_the_trace_term(model):
    found = cv.svar(model, a=np.where(np.eye(3), 1, LOWER))
    assert (np.diag(found.a) == 1).all()
    expected = model.nobs * discrepancy(np.linalg.inv(found.a), model.sigma.to_numpy())
    assert (found.overid.statistic, found.overid.df) == (pytest.approx(expected), 3)
    assert_close(cv.svar(model, b=np.eye(3)).impact, np.eye(3))


@pytest.mark.filterwarnings("ignore:The pattern identifies the shocks only locally")
def test_fixed_long_run_values_hold(model):
    cells = np.array([[2.0, 0, 0], [N, N, 0.5], [N, N, N]])
    found = cv.svar(model, long_run=cells)
    fixed = ~np.isnan(cells)
    assert_close((total_effects(model) @ found.impact.to_numpy())[fixed], cells[fixed])
    assert found.overid.df == 1


@given(st.lists(st.sampled_from([1e-9, 1e-2, 1.0, 1e4, 1e9]), min_size=4, max_size=4))
def test_supply_and_demand_do_not_depend_on_units(units):
    units = np.array(units)
    before, after = (cv.svar(market(each), **MARKET_CELLS) for each in (1.0, units))
    assert_close(before.a, MARKET, 0.25)
    assert_close(after.a * units / units[:, None], before.a)
    assert_close(after.a_stderr * units / units[:, None], before.a_stderr)
    assert_close(after.impact / units[:, None], before.impact)
    assert after.overid.statistic == pytest.approx(before.overid.statistic)


@pytest.mark.parametrize("name", SCHEMES)
def test_labelled_cells_follow_the_names_in_any_units_and_column_order(model, name):
    cells = {
        side: pd.DataFrame(LOWER if value is True else value, model.names, model.names)
        for side, value in SCHEMES[name].items()
    }
    units = pd.Series([1e9, 1.0, 1e-9], model.names)
    other = cv.var((simulated() * units)[["rate", "output", "prices"]], 2)
    before, after = cv.svar(model, **SCHEMES[name]), cv.svar(other, **cells)
    for table in ["impact", "long_run_stderr"][: 1 + ("long_run" in cells)]:
        restored = getattr(after, table).div(units, axis=0).loc[model.names, model.names]
        assert_close(restored, getattr(before, table), 1e-8 if table == "impact" else 1e-4)


def test_large_triangular_patterns_are_not_taken_for_singular():
    wide = cv.var(np.random.default_rng(0).standard_normal((200, 30)), 0)
    found = cv.svar(wide, b=np.where(np.tri(30), N, 0))
    assert_close(found.impact, np.linalg.cholesky(wide.sigma))


def test_equations_may_stand_in_any_order(model):
    found = cv.svar(model, a=LOWER[[2, 0, 1]])
    assert_close(np.abs(found.impact), np.abs(np.linalg.cholesky(model.sigma))[:, [2, 0, 1]])


def test_unlabelled_rows_follow_the_labelled_columns(model):
    order = ["rate", "output", "prices"]
    found = cv.svar(model, b=pd.DataFrame(LOWER, columns=order))
    assert_close(found.impact, cv.svar(model, order=order).impact)


def test_none_is_a_free_cell(model):
    listed = [[None, 0, 0], [None, None, 0], [None, None, None]]
    assert cv.svar(model, b=listed) == cv.svar(model, b=LOWER)


def test_a_free_diagonal_of_an_ab_model_is_set_to_one(model):
    found = cv.svar(model, a=LOWER, b=DIAGONAL)
    assert (np.diag(found.a) == 1).all()
    assert "diagonal of A is set to 1" in found.notes[0]


def test_standard_errors_match_the_spread_of_estimates():
    """The long-run ones must include the error in the lag matrices, which is most of it."""
    schemes = {"a": {"a": np.where(np.eye(3), 1, LOWER), "b": DIAGONAL}}
    schemes["b"] = schemes["long_run"] = {"long_run": True}
    models = [cv.var(simulated(LAGS[:1] * 0.7, IMPACT, rows=400, seed=s), 1) for s in range(120)]
    for table, scheme in schemes.items():
        found = [cv.svar(each, **scheme) for each in models]
        spread = np.std([getattr(each, table) for each in found], axis=0)
        claimed = np.mean([getattr(each, f"{table}_stderr") for each in found], axis=0)
        np.testing.assert_allclose(claimed, spread, rtol=0.2)


def test_every_draw_obeys_the_signs_and_the_zeros(model):
    options = {"draws": 100, "keep_draws": True, "seed": 1}
    impacts = cv.irf(cv.svar(market(), **MARKET_CELLS), 0, **options).draws[:, 0]
    assert len(impacts) == 100
    assert (np.diagonal(impacts, axis1=1, axis2=2) > 0).all()
    assert (impacts[:, 2:, :2] == 0).all()
    found = cv.svar(model, long_run=True)
    totals = cv.irf(found, 2000, cumulative=True, **options).draws[:, -1]
    assert (np.diagonal(totals, axis1=1, axis2=2) > 0).all()
    assert np.median(np.abs(np.triu(totals, 1)).max(axis=(1, 2))) < 1e-10


def test_a_shock_that_cannot_move_its_own_variable_is_signed_by_another(model):
    found = cv.svar(model, b=[[0, N, 0], [N, N, 0], [N, N, N]])
    assert "signed to raise 'prices'" in found.notes[0]
    draws = cv.irf(found, 0, draws=50, keep_draws=True, seed=1).draws
    assert (draws[:, 0, 1, 0] > 0).all()


def test_a_second_solution_is_reported(model):
    with pytest.warns(cv.CausalVarWarning, match="only locally"):
        found = cv.svar(model, a=[[1, N, 0], [0, 1, N], [N, 0, 1]], b=DIAGONAL)
    assert_close(found.sigma, model.sigma)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"b": np.full((3, 3), N)}, "not identified.*9 free cells.*6 moments"),
        (
            {"a": [[1, 0, 0], [0, 1, N], [0, N, 1]], "b": DIAGONAL},
            r"not identified.*determine a\['prices', 'rate'\], a\['rate', 'prices'\], b\['prices'",
        ),
        ({"b": [[N, 0, 0], [N, 0, 0], [N, N, N]]}, "not identified.*B singular"),
        ({"long_run": [[N, N, 0], [N, N, 0], [N, 0, 0]]}, "'rate' transitory"),
        ({"long_run": [[N, 0, 0], [N, N, N], [N, N, N]]}, "not identified"),
        ({"b": np.eye(3), "long_run": True}, "contradict"),
        ({"b": np.eye(2)}, "3 by 3"),
        ({"b": [[1, 0], [1]]}, "3 by 3"),
        ({"b": "lower"}, "numbers"),
        ({"b": np.tri(3, dtype=bool)}, "NaN for a free cell"),
        ({"a": np.diag([np.inf] * 3)}, "infinite"),
        ({"a": pd.DataFrame(LOWER, columns=["output", "prices", "rat"])}, "Did you mean 'rate'"),
        ({"a": LOWER, "long_run": True}, "one scheme"),
    ],
)
def test_bad_patterns_are_refused_by_name(model, cells, message):
    with pytest.raises(cv.ModelError, match=message):
        cv.svar(model, **cells)


def test_a_pattern_that_cannot_reproduce_the_covariance_gives_no_silent_estimate():
    correlated = np.linalg.cholesky([[1, 0.9, 0.9], [0.9, 1, 0.9], [0.9, 0.9, 1]])
    with pytest.raises(cv.ModelError, match="identified"):
        cv.svar(cv.var(simulated(impact=correlated), 2), b=[[N, N, 0], [0, N, N], [N, 0, N]])


def test_long_run_effects_need_a_stable_model():
    with pytest.warns(cv.CausalVarWarning):
        explosive = cv.var(simulated([np.diag([1.03, 0.5, 0.5])], rows=80), 1)
    with pytest.raises(cv.ModelError, match=f"{explosive.roots[0]:.6f}"):
        cv.svar(explosive, long_run=True)
