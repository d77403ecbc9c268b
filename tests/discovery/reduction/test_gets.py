import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import causalvar as cv
from causalvar.resampling.bootstrap import LagMatrices, bootstrap
from causalvar.resampling.settings import settings_for
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
B = np.array([[1.0, 0.0, 0.0], [0.4, 1.0, 0.0], [0.0, -0.5, 1.0]])
G = np.array([[0.6, 0.0, 0.4], [0.0, 0.6, 0.0], [0.0, 0.0, -0.6]])
STRICT = {"t": 0.0005, "f": 0.0005}


def sparse(rows=400, seed=0):
    return simulated(np.linalg.solve(B, G)[None], np.linalg.inv(B), rows=rows, seed=seed)


def cointegrated(rows=300):
    lags = np.array([[[0.6, 0.4, 0.0], [0.0, 1.5, 0.0], [0.0, 0.0, 1.0]], np.diag([0, -0.5, 0])])
    return simulated(lags, rows=rows)


def kept(model):
    return set(zip(model.to_frame()["equation"], model.to_frame()["regressor"], strict=True))


def test_a_recursive_svar_is_reduced_to_the_truth_and_refitted_by_ols():
    data = sparse()
    general = cv.svar(cv.var(data, 3))
    model = cv.gets(general, strategy=STRICT)
    assert isinstance(model, cv.SVAR)
    assert model.general is general
    assert model.parents == {"output": [], "prices": ["output"], "rate": ["prices"]}
    assert model.signs["prices"].to_dict() | {"const": "+"} == {
        "output": "-|0 0 0",
        "prices": "0|+ 0 0",
        "rate": "0|0 0 0",
        "const": "+",
    }
    x = sm.add_constant(np.column_stack([data["prices"].shift(), data["output"]])[3:])
    ols, rows = sm.OLS(data["prices"].to_numpy()[3:], x).fit(), ["const", "prices.l1", "output.l0"]
    assert_close(model.coef.loc[rows, "prices"], ols.params)
    assert_close(model.stderr.loc[rows, "prices"], ols.bse)
    assert model.overid.df == len(model.log) == len(kept(general)) - len(kept(model))
    assert model.overid.statistic == pytest.approx(2 * (general.loglik - model.loglik))
    assert model.reduction_test.statistic == pytest.approx(model.overid.statistic)
    assert model.reliability.loc["output.l0", "prices"] == 1


def test_the_log_lists_each_deletion_with_its_pvalue_in_the_general_model():
    general = cv.svar(cv.var(simulated(), 4))
    model = cv.gets(general, keep=[])
    cells = list(zip(model.log["equation"], model.log["regressor"], strict=True))
    assert set(cells) == kept(general) - kept(model)
    assert_close(model.log["general_pvalue"], [general.pvalues.loc[r, e] for e, r in cells])
    assert model.log["reason"].str.len().min() > 0


@pytest.mark.parametrize("estimator", ["ols", "egls", "fiml"])
def test_a_reduced_form_is_refitted_as_restrict_would(estimator):
    general = cv.var(simulated(), 3)
    model = cv.gets(general, estimator=estimator)
    masked = cv.restrict(general, mask=model.coef != 0, estimator=estimator)
    assert isinstance(model, cv.VAR)
    assert_close(model.coef, masked.coef)
    assert_close(model.stderr, masked.stderr)
    assert any("correlated" in note for note in model.notes)


def test_a_joint_reduction_drops_whole_rows():
    lags = np.array([0.5 * np.eye(3), np.diag([0.0, -0.4, 0.0])])
    model = cv.gets(cv.var(simulated(lags, rows=400), 4), joint=True, strategy=STRICT)
    rows = ["output.l1", "prices.l1", "rate.l1", "prices.l2", "const"]
    assert kept(model) == {(name, row) for name in model.names for row in rows}


def test_keep_forces_regressors_in_and_exclusions_stay_out():
    general = cv.svar(cv.var(sparse() - 1, 2), parents={"rate": ["output"]})
    model = cv.gets(general, keep="rate.l2", strategy=STRICT)
    assert (model.coef.loc["rate.l2"] != 0).all()
    assert not model.coef.loc[["const", "prices.l0"]].any(axis=None)
    assert model.overid.df == model.reduction_test.df + 2
    assert (cv.gets(general).coef.loc["const"] != 0).all()


def test_the_route_through_a_vecm_keeps_its_relations_and_finds_weak_exogeneity():
    general = cv.vecm(cv.gets(cv.var(cointegrated(), 4), joint=True), rank=1)
    model = cv.gets(general, strategy=STRICT, estimator="fiml")
    assert isinstance(model, cv.VECM)
    assert model.beta.equals(general.beta)
    assert (model.alpha.iloc[:, 0] != 0).tolist() == [True, False, False]
    assert model.signs.loc["prices", "prices"].startswith("+")
    assert np.isclose(model.roots, 1).sum() == 2
    assert isinstance(cv.gets(cv.svar(general)), cv.SVAR)


def test_a_relation_that_leaves_every_equation_is_a_warning_but_not_for_joint_to_decide():
    general = cv.vecm(simulated(np.eye(3)[None], rows=200), 2, rank=2)
    with pytest.warns(cv.CausalVarWarning, match="rank of only"):
        cv.gets(general, strategy={"t": 1e-6, "f": 1e-6, "guard": 0})
    joint = cv.gets(general, strategy={"t": 1e-6, "f": 1e-6}, joint=True)
    assert (joint.alpha != 0).all(axis=None)


def reductions():
    data = simulated(seed=3)
    step = pd.DataFrame({"step": np.arange(120) > 100, "wave": np.sin(np.arange(120))}, data.index)
    weights = np.linspace(0.5, 2, 120)
    return {
        "svar": lambda: cv.gets(cv.svar(cv.var(data, 3), order=["rate", "output", "prices"])),
        "no constant": lambda: cv.gets(cv.svar(cv.var(data - 1, 2)), keep=[]),
        "fiml": lambda: cv.gets(cv.var(data, 2, trend="none"), estimator="fiml"),
        "joint": lambda: cv.gets(cv.svar(cv.var(data, 3)), joint=True, keep=[]),
        "terms": lambda: cv.gets(
            cv.var(data, 2, trend="both", season=4, exog=step * 1.0, weights=weights), keep=[]
        ),
        "twice": lambda: cv.gets(cv.svar(cv.gets(cv.var(data, 3), joint=True))),
        "vecm": lambda: cv.gets(cv.svar(cv.vecm(cointegrated(120), 3, rank=1))),
        "one variable": lambda: cv.gets(cv.var(data[["rate"]], 4)),
    }


@pytest.mark.parametrize("name", reductions())
def test_draws_repeat_the_search_as_the_plain_replay_does_and_the_model_is_saved(name, tmp_path):
    model = reductions()[name]()
    settings = settings_for(model.nobs, 12, seed=1, bias_correct=False, workers=1)
    fast, plain = (bootstrap(model, LagMatrices(), settings, plain=p).values for p in (False, True))
    assert_close(fast, plain)
    assert fast.shape[0] == 12
    cv.save(model, tmp_path / "model.json")
    assert cv.load(tmp_path / "model.json") == model
    assert "Signs in each equation" in str(model)


def test_draws_select_anew_unless_the_selection_is_held():
    model = cv.gets(cv.var(simulated(), 2))
    zero = model.lag_matrices[0] == 0
    again, held = (
        cv.irf(model, 1, draws=100, orthogonal=False, reselect=each, bias_correct=False, seed=0)
        for each in (True, False)
    )
    assert not (held.upper - held.lower)[1][zero].any()
    assert (again.upper - again.lower)[1][zero].any()


@given(
    units=st.tuples(*[st.sampled_from([1e-9, 1.0, 1e12])] * 3),
    mean=st.sampled_from([0.0, 1e8]),
    columns=st.permutations(["output", "prices", "rate"]),
    joint=st.booleans(),
    seed=st.integers(0, 50),
)
def test_units_means_and_column_order_change_nothing(units, mean, columns, joint, seed):
    data = simulated(seed=seed)
    changed = (data.assign(output=data["output"] + mean) * units)[columns]
    before, after = (
        cv.gets(cv.svar(cv.var(each, 3), order=list(data)), joint=joint) for each in (data, changed)
    )
    assert kept(after) == kept(before)
    tests = after.general_tests[list(data)]
    np.testing.assert_allclose(tests, before.general_tests, atol=1e-5)


def test_a_huge_mean_is_reduced_like_a_large_one_when_the_constant_may_go():
    data = sparse()
    model = cv.gets(cv.svar(cv.var(data.assign(output=data["output"] + 1e8), 2)), keep=[])
    usual = cv.gets(cv.svar(cv.var(data.assign(output=data["output"] + 1e3), 2)), keep=[])
    assert kept(model) == kept(usual)
    # A coefficient that stands in for a constant shrinks with the mean, so the bound is absolute.
    np.testing.assert_allclose(model.lag_matrices, usual.lag_matrices, atol=4e-3)


@pytest.mark.parametrize("lags", [0, 2])
def test_an_equation_with_nothing_left_gets_a_note_and_still_has_bands(lags):
    noise = simulated(np.zeros((1, 3, 3)), np.eye(3), mean=0.0)
    model = cv.gets(cv.svar(cv.var(noise, lags)), keep=[], strategy=STRICT | {"guard": 0})
    assert not model.coef.any(axis=None)
    assert any("No regressor is left" in note and "'rate'" in note for note in model.notes)
    assert "Signs" in str(model)
    assert np.isfinite(cv.irf(model, 2, draws=20, seed=0).upper).all()


def test_a_general_model_that_fails_its_diagnostics_is_reduced_with_a_warning():
    data = sparse(200)
    data.iloc[120, 2] += 12
    with pytest.warns(cv.CausalVarWarning, match="own diagnostics.*non-normal errors in 'rate'"):
        model = cv.gets(cv.var(data, 3))
    assert len(model.log)
    assert any("diagnostics" in note for note in model.notes)


def test_a_sample_too_short_for_some_diagnostics_says_so():
    model = cv.gets(cv.svar(cv.var(simulated(rows=16), 3)))
    assert any("too few rows" in note for note in model.notes)
    assert np.isfinite(model.reliability).all(axis=None)
    with pytest.raises(cv.DataError, match="too few rows"):
        cv.gets(cv.var(simulated(rows=16), 5))


def test_what_cannot_be_reduced_is_refused_with_the_way_out():
    model = cv.var(simulated(), 2)
    twins = simulated().assign(twin=lambda d: d["rate"] + 1e-7 * simulated(seed=1)["rate"])
    for call, words in [
        (lambda: cv.gets(simulated()), "fitted model"),
        (lambda: cv.gets(cv.svar(model, long_run=True)), r"cv\.svar\(cv\.gets"),
        (lambda: cv.gets(model, keep=["rate.l9"]), "rate.l9"),
        (lambda: cv.gets(model, keep=["rate.l0"]), "no equation"),
        (lambda: cv.gets(model, estimator="gls"), "estimator"),
        (lambda: cv.gets(model, joint="yes"), "joint"),
        (lambda: cv.gets(cv.var(twins, 1)), "twin.l1"),
    ]:
        with pytest.raises(cv.ModelError, match=words):
            call()


def test_a_variable_named_const_has_its_own_row_of_signs():
    model = cv.gets(cv.var(simulated(names=["const", "rate.l1", "rate"]), 2))
    assert model.signs.index.tolist() == ["const", "rate.l1", "rate", "const (term)"]
