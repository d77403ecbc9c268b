import numpy as np
import pytest

import causalvar as cv
from causalvar.present.chart import chart_of
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
B = np.array([[1.0, 0.0, 0.0], [0.7, 1.0, 0.0], [0.0, -0.7, 1.0]])
G = np.diag([0.6, -0.5, 0.5])


def process(units=(1.0, 1.0, 1.0)):
    scale = np.array(units)[:, None]
    return cv.var_process(np.linalg.solve(B, G) * scale / scale.T, impact=np.linalg.inv(B) * scale)


def sample(truth=None):
    return cv.simulate(truth or process(), 150, seed=0)


def test_one_t_test_has_its_nominal_size_and_the_slope_its_known_variance():
    truth = cv.var_process([[0.0]])
    plain = cv.var(sample(truth), 1)
    tested = cv.monte_carlo(truth, cv.restrict(plain, threshold=1.28), nobs=400, draws=300, seed=0)
    # The slope and the constant are both nuisances, and each is kept one time in five.
    assert tested.table.loc["y1", "size"] == pytest.approx(0.2, abs=0.045)
    assert tested.found == pytest.approx(0.64, abs=0.07)
    assert any("missing" in note for note in tested.notes)
    run = cv.monte_carlo(truth, plain, nobs=400, draws=300, horizon=1, orthogonal=False, seed=0)
    assert run.mse[1, 0, 0] == pytest.approx(1 / 400, rel=0.22)
    assert run.errors.loc["recipe", "mse"] == pytest.approx(run.mse.mean())
    assert run.relative_mse == 1


def test_a_fixed_model_is_scored_by_counting():
    mask = np.array([[1, 1, 0], [1, 1, 1], [0, 0, 0], [1, 1, 1]])
    like = cv.restrict(cv.var(sample(), 1), mask=mask)
    table = cv.monte_carlo(process(), like, nobs=60, draws=3, seed=0).table
    # The true reduced form is lower triangular, and the constant is not counted.
    assert table["found"].tolist() == [0, 1, 0]
    assert table["size"].tolist()[:2] == [0.5, 0]
    assert table["power"].tolist() == [1, 1, pytest.approx(1 / 3)]


def test_true_lags_that_the_model_cannot_hold_are_missed():
    truth = cv.var_process([[[0.3]], [[0.3]]])
    table = cv.monte_carlo(truth, cv.var(sample(truth), 1), nobs=60, draws=3, seed=0).table
    assert table.loc["y1", ["found", "power", "missed"]].tolist() == [0, 0.5, 1]


def test_gets_finds_structural_equations_whatever_the_units_columns_and_workers(tmp_path):
    def run(truth, columns, workers):
        like = cv.gets(cv.svar(cv.var(sample(truth)[columns], 3), order=truth.names))
        return cv.monte_carlo(truth, like, nobs=200, draws=40, seed=0, workers=workers)

    first = run(process(), ["y1", "y2", "y3"], 1)
    assert first.table["found"].min() > 0.75
    assert first.table["parents"].min() > 0.85
    assert first.retained.loc["y1.l0", "y2"] == 1
    assert first.relative_mse < 0.7
    assert run(process(), ["y1", "y2", "y3"], 2) == first
    other = run(process((1e9, 1.0, 1e-9)), ["y3", "y1", "y2"], 1)
    assert_close(other.table.loc[first.names], first.table)
    assert_close(other.errors, first.errors)
    cv.save(first, tmp_path / "run.json")
    assert cv.load(tmp_path / "run.json") == first
    assert "power" in str(first)
    assert len(chart_of(first, shock="y1").panels) == 3


def test_the_order_search_is_scored_on_all_possible_arrows():
    like = cv.discover(cv.var(sample()[["y3", "y2", "y1"]], 1))
    run = cv.monte_carlo(process(), like, nobs=300, draws=20, seed=0)
    assert run.table["parents"].min() > 0.7
    assert run.table["size"].max() < 0.1


def test_a_vecm_is_scored_in_error_correction_form():
    lags = [[[0.5, 0.5], [0.0, 1.5]], [[0.0, 0.0], [0.0, -0.5]]]
    truth = cv.var_process(lags)
    like = cv.gets(cv.vecm(sample(truth), 3, rank=1))
    run = cv.monte_carlo(truth, like, nobs=300, draws=30, seed=0)
    assert run.table["found"].min() > 0.75
    assert run.table["power"].tolist() == [1, 1]


def test_a_fitted_model_may_be_the_truth():
    data = simulated(rows=200)
    general = cv.var(data, 1, season=4, exog=simulated(rows=200, seed=1)["rate"].rename("oil"))
    truth = cv.restrict(general, threshold=3)
    mask = truth.coef != 0
    run = cv.monte_carlo(truth, cv.restrict(general, mask=mask), nobs=199, draws=3, seed=0)
    assert run.found == 1
    with pytest.raises(cv.ModelError, match="'oil'"):
        cv.monte_carlo(truth, general, nobs=200)


def test_samples_on_which_the_recipe_fails_are_counted():
    # After 100 rows most of these samples are so large that a value is collinear with its lag.
    truth, like = cv.var_process([[1.25]]), cv.var(simulated()[["rate"]], 1)
    with pytest.warns(cv.CausalVarWarning, match="left out"):
        run = cv.monte_carlo(truth, like, nobs=100, draws=60, seed=0)
    assert 2 <= run.draw_count < 60
    assert any("left out" in note and "collinear" in note for note in run.notes)
    assert any("by position" in note for note in run.notes)


def test_bad_requests_are_named():
    like = cv.var(sample(), 4)
    with pytest.raises(cv.DataError, match="too few rows"):
        cv.monte_carlo(process(), like, nobs=10)
    with pytest.raises(cv.ModelError, match=r"cv\.simulate"):
        cv.monte_carlo(cv.var_process([[0.5]]), like, nobs=100)
    with pytest.raises(cv.ModelError, match="like needs a fitted model"):
        cv.monte_carlo(process(), process(), nobs=100)


def test_a_dask_cluster_gives_the_numbers_of_one_thread():
    distributed = pytest.importorskip("distributed")
    like = cv.gets(cv.var(sample(), 2))
    options = {"nobs": 60, "draws": 6, "seed": 0}
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        remote = cv.monte_carlo(process(), like, workers=client, **options)
    assert remote == cv.monte_carlo(process(), like, workers=1, **options)
