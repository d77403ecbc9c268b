import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import causalvar as cv
from causalvar.dynamics.irf import ResponseStatistic
from causalvar.resampling import intervals, schemes
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from support import assert_close, simulated

DATA = simulated()
EXOG = simulated(seed=5, names=["oil", "tax", "war"])
MODELS = {
    "plain": lambda: cv.var(DATA, 2),
    "no lags": lambda: cv.var(DATA, 0),
    "one variable": lambda: cv.var(DATA[["rate"]], 3),
    "terms": lambda: cv.var(DATA, 1, trend="both", season=4, exog=EXOG),
    "weighted": lambda: cv.var(DATA, 2, weights=np.linspace(0.2, 2, 120)),
    "ordered": lambda: cv.svar(cv.var(DATA, 2), order=["rate", "output", "prices"]),
    "graph": lambda: cv.svar(cv.var(DATA, 2), parents={"output": ["rate"]}),
    "large mean": lambda: cv.var(DATA + np.array([1e6, 0, 0]), 2),
}
RESPONSES = ResponseStatistic(horizon=6, orthogonal=True, cumulated=[])


@pytest.mark.parametrize("make", [*MODELS.values(), lambda: cv.var(DATA, 1, trend="none")])
@pytest.mark.parametrize("corrected", [False, True])
def test_the_batch_path_equals_the_replay_by_qr(make, corrected):
    model = make()
    settings = settings_for(model.nobs, 12, seed=3, bias_correct=corrected, workers=1)
    fast, plain = (bootstrap(model, RESPONSES, settings, plain=way) for way in (False, True))
    assert_close(fast.values, plain.values)


@pytest.mark.parametrize("make", MODELS.values(), ids=MODELS)
def test_the_identity_draw_gives_the_estimate(make):
    model = make()
    result = cv.irf(model, 8, indices=np.arange(model.nobs)[None])
    assert_close(result.lower, result.point)
    assert_close(result.upper, result.point)


def test_a_draw_equals_a_refit_on_a_series_rebuilt_by_hand():
    model = cv.var(DATA, 1)
    rows = np.random.default_rng(0).integers(0, model.nobs, model.nobs)
    series = [DATA.iloc[0].to_numpy()]
    for error in model.resid.to_numpy()[rows]:
        series.append(np.append(series[-1], 1) @ model.coef.to_numpy() + error)
    expected = cv.irf(cv.var(np.array(series), 1), 5, draws=0).point
    assert_close(cv.irf(model, 5, indices=rows[None], keep_draws=True).draws[0], expected, 1e-11)


def test_badly_conditioned_draws_fall_back_to_qr():
    # Without a constant nothing is centred, and cross-products would lose ten digits.
    with pytest.warns(cv.CausalVarWarning):
        model = cv.var(DATA + 1e6, 2, trend="none")
    settings = settings_for(model.nobs, 10, seed=1, bias_correct=False)
    fast, plain = (bootstrap(model, RESPONSES, settings, plain=way) for way in (False, True))
    np.testing.assert_array_equal(fast.values, plain.values)


@pytest.mark.parametrize("scheme", ["residual", "block"])
def test_a_seed_gives_the_same_numbers_on_any_workers(scheme):
    model = cv.svar(cv.var(DATA, 2), parents={"rate": ["output"]})
    one, three = (cv.irf(model, draws=333, seed=7, workers=n, bootstrap=scheme) for n in (1, 3))
    assert one == three
    assert one != cv.irf(model, draws=333, seed=8, bootstrap=scheme)


def test_the_recorded_seed_repeats_the_result():
    first = cv.irf(cv.var(DATA, 1), 3, draws=30)
    assert first == cv.irf(cv.var(DATA, 1), 3, draws=30, seed=first.seed)


def test_the_correction_removes_the_known_bias_of_an_autoregression():
    # Kendall (1954): least squares falls short by (1 + 3 rho) / T, and a plain draw does so again.
    model = cv.var(simulated(np.array([[[0.6]]]), np.eye(1), rows=80), 1)
    rho = model.lag_matrices.item()
    for corrected, sign in [(False, -1), (True, 1)]:
        result = cv.irf(
            model, 1, draws=4000, orthogonal=False, bias_correct=corrected, keep_draws=True, seed=2
        )
        assert result.draws[:, 1].mean() == pytest.approx(rho + sign * (1 + 3 * rho) / 79, abs=0.01)


def test_explosive_draws_are_counted_as_eigenvalues_count_them():
    model = cv.var(simulated(np.array([[[1.0]]]), np.eye(1), rows=30, seed=3), 1)
    result = cv.irf(
        model, 1, draws=500, orthogonal=False, bias_correct=False, keep_draws=True, seed=0
    )
    count = (np.abs(result.draws[:, 1]) > 1).sum()
    assert count > 0
    assert f"In {count} of 500 draws" in " ".join(result.notes)


def test_a_draw_without_a_model_is_left_out_and_counted():
    model = cv.var(DATA, 0)
    rows = np.random.default_rng(0).integers(0, 120, (20, 120))
    rows[3] = 7
    result = cv.irf(model, 0, indices=rows, keep_draws=True)
    assert len(result.draws) == 19
    assert "1 of 20 draws are left out" in " ".join(result.notes)


def test_blocks_are_runs_that_stay_inside_their_regime():
    rows, _ = schemes.choose_rows("block", np.random.default_rng(0).random((50, 30)), (12,), 4)
    assert (rows[:, :12] < 12).all()
    assert (rows[:, 12:] >= 12).all()
    assert (np.diff(rows[:, :4]) % 12 == 1).all()
    assert set(rows.ravel()) == set(range(30))


@given(st.integers(1, 300), st.lists(st.floats(0, 1), min_size=1, max_size=4))
def test_quantiles_equal_numpy(count, probabilities):
    values = np.random.default_rng(count).integers(0, 50, (count, 3, 4)).astype(float)
    assert_close(
        intervals.quantiles(values, probabilities, 2),
        np.quantile(values, probabilities, axis=0),
        1e-13,
    )


def test_joint_bands_of_independent_normals_are_sidaks():
    values = np.random.default_rng(0).standard_normal((40_000, 6, 1))
    values[:, 0] = 0  # a response that is zero by construction must not count
    lower, upper = intervals.bands_of(values, [0.9], "joint")[0.9]
    np.testing.assert_allclose(upper[1:], 2.311, atol=0.06)
    assert lower[0] == upper[0] == 0


def test_halls_bands_reflect_the_percentile_ones():
    options = {"draws": 99, "seed": 1, "bias_correct": False}
    percentile, hall = (
        cv.irf(cv.var(DATA, 1), 4, interval=kind, **options) for kind in ("percentile", "hall")
    )
    assert_close(hall.lower, 2 * percentile.point - percentile.upper, 1e-12)


def test_the_wild_scheme_warns_only_on_orthogonal_responses(recwarn):
    model = cv.var(DATA, 1)
    cv.irf(model, 2, draws=40, bootstrap="wild", orthogonal=False)
    assert not recwarn
    with pytest.warns(cv.CausalVarWarning, match="wild"):
        assert "wild" in " ".join(cv.irf(model, 2, draws=20, bootstrap="wild").notes)


def test_an_estimate_outside_its_band_gets_a_note():
    data = pd.DataFrame(np.random.default_rng(0).standard_normal((80, 4)).cumsum(axis=0))
    result = cv.irf(cv.var(data, 4, trend="both"), 4, level=0.9, bias_correct=False, seed=0)
    assert (result.point > result.upper).any()
    assert "bias_correct" in " ".join(result.notes)
