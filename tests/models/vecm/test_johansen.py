import importlib.util
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import causalvar as cv
from causalvar.models.vecm.rank_pvalues import SIMULATED, limit_moments, rank_pvalues
from cointegrated_support import CASES, cointegrated, r_array
from support import assert_close

ECDET = {"const": "none", "restricted_const": "const", "restricted_trend": "trend"}


def canonical_correlations(values, case):
    """For one lag, from the textbook."""
    time = np.arange(1.0, len(values))[:, None]
    free = time ** np.arange({"const": 1, "restricted_trend": 1, "both": 2}.get(case, 0))
    inside = {"restricted_const": time**0, "restricted_trend": time}.get(case, time[:, :0])
    cleared = [
        np.linalg.qr(x - free @ np.linalg.pinv(free) @ x)[0]
        for x in (np.diff(values, axis=0), np.hstack([values[:-1], inside]))
    ]
    return np.linalg.svd(cleared[0].T @ cleared[1], compute_uv=False)


@pytest.mark.parametrize("case", CASES)
def test_eigenvalues_are_squared_canonical_correlations(case):
    data = cointegrated()
    tests, squares = (
        cv.johansen(data, 1, trend=case),
        canonical_correlations(data.values, case) ** 2,
    )
    assert_close(tests.eigenvalues, squares)
    assert_close(tests.max_eigen, -199 * np.log(1 - squares))
    assert_close(tests.trace, [tests.max_eigen[rank:].sum() for rank in range(4)])


@pytest.mark.parametrize(("case", "terms"), [("none", "n"), ("both", "colo")])
def test_the_cases_that_urca_lacks_agree_with_statsmodels(case, terms):
    from statsmodels.tsa.vector_ar.vecm import VECM

    data = cointegrated()
    theirs = [
        VECM(data.values, k_ar_diff=2, coint_rank=rank, deterministic=terms).fit()
        for rank in range(1, 5)
    ]
    ratios = [2 * (theirs[-1].llf - fit.llf).real for fit in theirs[:-1]]
    assert_close(cv.johansen(data, 3, trend=case).trace[1:], ratios, 1e-7)


@pytest.mark.parametrize(("case", "order"), [("none", -1), ("const", 0), ("both", 1)])
def test_pvalues_at_the_critical_values_of_statsmodels(case, order):
    from statsmodels.tsa.coint_tables import c_sja, c_sjt

    for test, table in (("trace", c_sjt), ("max_eigen", c_sja)):
        critical = np.array([table(trends, order) for trends in range(12, 0, -1)])
        for values, level, slack in zip(
            critical.T, (0.1, 0.05, 0.01), (0.01, 0.005, 0.002), strict=True
        ):
            assert np.abs(rank_pvalues(values, test, case) - level).max() < slack


@pytest.mark.r
@pytest.mark.parametrize("case", ["restricted_const", "restricted_trend"])
@pytest.mark.parametrize(("test", "theirs"), [("trace", "trace"), ("max_eigen", "eigen")])
def test_pvalues_at_the_critical_values_of_urca(case, test, theirs):
    # Those come from walks of 400 steps, which makes them too low for more than five trends.
    walks = "apply(matrix(rnorm(500), 100, dimnames = list(NULL, 1:5)), 2, cumsum)"
    critical = r_array(f"urca::ca.jo({walks}, '{theirs}', '{ECDET[case]}')@cval[, 2]")
    pvalues = rank_pvalues(critical[::-1], test, case)
    assert 0.03 < pvalues.min() < pvalues.max() < 0.07


def test_one_trend_that_drifts_is_chi_square():
    assert rank_pvalues(np.array([2.5]), "trace", "const")[0] == pytest.approx(
        stats.chi2.sf(2.5, 1), rel=1e-4
    )


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("test", ["trace", "max_eigen"])
def test_the_curves_continue_the_table(case, test):
    moments = np.array([limit_moments(test, case, SIMULATED + step) for step in (-1, 0, 1)])
    bend = np.diff(moments, 2, axis=0)[0] - ([4, 6, 0] if test == "trace" else 0)
    assert (np.abs(bend) < [0.1 * np.sqrt(moments[1, 1]), 0.05 * moments[1, 1], 0.06]).all()


def test_the_script_gives_the_table_again():
    path = Path(__file__).parents[3] / "scripts" / "rank_moments.py"
    spec = importlib.util.spec_from_file_location("rank_moments_script", path)
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    fresh = script.simulate((3,), 200, 3000, seed=5)
    for test, by_case in zip(("trace", "max_eigen"), fresh, strict=True):
        for case, moments in zip(CASES, by_case, strict=True):
            mean, variance, _ = limit_moments(test, case, 3)
            assert abs(moments[0, 0] - mean) < 4 * np.sqrt(variance / 3000)


@given(st.sampled_from(CASES[1:]), st.permutations(range(4)), st.integers(-9, 9))
def test_units_origin_and_order_do_not_matter(case, order, power):
    data = cointegrated()
    moved = (data + np.array([1e8, 0, 0, 0])) * [1, 10.0**power, 1e-9, 1e9]
    after = cv.johansen(moved.iloc[:, list(order)], 2, trend=case)
    assert_close(after.trace, cv.johansen(data, 2, trend=case).trace, 1e-6)


def test_the_rank_is_found_and_the_case_is_in_words():
    tests = cv.johansen(cointegrated(400), trend="restricted_trend")
    assert (tests.rank, tests.lags) == (2, 2)
    assert "a trend in the relations only" in str(tests)
    assert tests.to_frame()["trace"].tolist() == tests.trace.tolist()
    assert len(tests.plot().axes) == 1


def test_stationary_data_have_full_rank_and_a_note_on_drift():
    tests = cv.johansen(np.random.default_rng(0).standard_normal((200, 2)), 1)
    assert tests.rank == 2
    assert any("restricted_const" in note for note in tests.notes)


def test_a_fitted_var_brings_its_terms():
    data = cointegrated()
    model = cv.var(data, 3, trend="both", season=4)
    assert cv.johansen(model) == cv.johansen(data, 3, trend="both", season=4)
    assert_close(
        cv.johansen(model, trend="none").trace, cv.johansen(data, 3, trend="none", season=4).trace
    )


def test_it_survives_saving(tmp_path):
    tests = cv.johansen(cointegrated(), 2)
    cv.save(tests, tmp_path / "rank.json")
    assert cv.load(tmp_path / "rank.json") == tests


def test_refusals():
    data = cointegrated()
    with pytest.raises(cv.DataError, match="spread"):
        cv.johansen(data.assign(spread=data.a - data.b), 2)
    with pytest.raises(cv.DataError, match="peg"):
        cv.johansen(data.assign(peg=2.0), 2, trend="none")
    with pytest.raises(cv.ModelError, match="lags in levels"):
        cv.johansen(data, 0)
    with pytest.raises(cv.ModelError, match="restricted_trend"):
        cv.johansen(data, 2, trend="trend")
    with pytest.raises(cv.ModelError, match="its own lags"):
        cv.johansen(cv.var(data, 2), 3)
    with pytest.raises(cv.ModelError, match="joint=True"):
        cv.johansen(cv.restrict(cv.var(data, 2)))
