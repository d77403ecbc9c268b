import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, optimize

import causalvar as cv
from causalvar.models.base.covariance import coefficient_covariance, reduced_covariance
from causalvar.resampling.replay import origin_of, replay_draws, unfitted_draws
from support import assert_close, simulated

MASK = np.array(
    [[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1]], dtype=bool
)
ESTIMATORS = ["ols", "egls", "fiml"]


@pytest.fixture(scope="module")
def model():
    return cv.var(simulated(), 2)


def matrices(model):
    y = simulated().to_numpy()
    return np.hstack([y[1:-1], y[:-2], np.ones((model.nobs, 1))]), y[2:]


def backward(x, y, threshold):
    kept = list(range(x.shape[1]))
    while kept and (t := np.abs(sm.OLS(y, x[:, kept]).fit().tvalues)).min() < threshold:
        kept.pop(t.argmin())
    return np.isin(range(x.shape[1]), kept)


def test_ols_by_mask_is_statsmodels(model):
    x, y = matrices(model)
    subset = cv.restrict(model, mask=MASK)
    for i, name in enumerate(model.names):
        expected = sm.OLS(y[:, i], x[:, MASK[:, i]]).fit()
        assert_close(subset.coef[name][MASK[:, i]], expected.params)
        assert_close(subset.stderr[name][MASK[:, i]], expected.bse)
    assert (subset.coef.to_numpy()[~MASK] == 0).all()
    assert subset.general is None
    assert subset.overid.df == (~MASK).sum()


@pytest.mark.parametrize("threshold", [0, 1, 2, 4, 50])
def test_threshold_is_backward_elimination(model, threshold):
    x, y = matrices(model)
    expected = np.column_stack([backward(x, column, threshold) for column in y.T])
    subset = cv.restrict(model, threshold=threshold)
    assert ((subset.coef != 0) == expected).all(axis=None)
    assert subset.general is model


def test_fiml_maximises_the_likelihood(model):
    x, y = matrices(model)

    def log_det(values):
        coef = np.zeros(MASK.shape)
        coef[MASK] = values
        return np.linalg.slogdet((y - x @ coef).T @ (y - x @ coef) / len(y))[1]

    best = optimize.minimize(log_det, np.zeros(MASK.sum()), tol=1e-9, jac="3-point")
    fiml = cv.restrict(model, mask=MASK, estimator="fiml")
    assert_close(fiml.coef.to_numpy()[MASK], best.x, 1e-6)
    unrestricted = np.linalg.slogdet(model.resid.T @ model.resid / len(y))[1]
    assert fiml.overid.statistic == pytest.approx(len(y) * (best.fun - unrestricted))


@pytest.mark.r
@pytest.mark.parametrize(("estimator", "maxiter"), [("egls", 1), ("fiml", 500)])
def test_gls_is_systemfit(model, estimator, maxiter):
    from rpy2.robjects import FloatVector, r

    x, y = matrices(model)
    formulas = ", ".join(
        f"V{8 + i} ~ 0 + " + " + ".join(f"V{j + 1}" for j in np.flatnonzero(MASK[:, i]))
        for i in range(3)
    )
    expected = r(
        f"""function(z) coef(systemfit::systemfit(list({formulas}), "SUR",
        data = as.data.frame(matrix(z, ncol = 10, byrow = TRUE)),
        methodResidCov = "noDfCor", maxiter = {maxiter}, tol = 1e-12))"""
    )(FloatVector(np.hstack([x, y]).ravel()))
    assert_close(cv.restrict(model, mask=MASK, estimator=estimator).to_frame()["coef"], expected)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_covariance_is_the_stacked_formula(model, estimator):
    x, _ = matrices(model)
    subset = cv.restrict(model, mask=MASK, estimator=estimator)
    freedom = len(x) - MASK.sum(axis=0)
    errors = (subset.resid.T @ subset.resid).to_numpy() / np.sqrt(np.outer(freedom, freedom))
    omega, stack = np.kron(errors, np.eye(len(x))), linalg.block_diag(*(x[:, i] for i in MASK.T))
    if estimator == "ols":
        expected = np.linalg.pinv(stack) @ omega @ np.linalg.pinv(stack).T
    else:
        expected = np.linalg.inv(stack.T @ np.linalg.solve(omega, stack))
    assert_close(coefficient_covariance(subset._fit), expected)
    assert_close(subset.to_frame()["stderr"], np.sqrt(np.diag(expected)))
    every = reduced_covariance(subset._fit, np.ones_like(MASK))
    assert_close(every[np.ix_(MASK.T.ravel(), MASK.T.ravel())], expected)
    assert not every[~MASK.T.ravel()].any()


def test_delta_method_recovers_the_var(model):
    # A saturated recursive system is the VAR, apart from its equations' degrees of freedom.
    svar = cv.restrict(cv.svar(model), threshold=0)
    x, _ = matrices(model)
    impact = svar.impact.to_numpy() * np.sqrt(111 / (111 - np.arange(3)))
    expected = np.kron(impact @ impact.T, np.linalg.inv(x.T @ x))
    assert_close(reduced_covariance(svar._fit, np.ones_like(MASK)), expected)
    assert_close(np.sqrt(np.diag(coefficient_covariance(svar._fit))), svar.to_frame()["stderr"])


def test_covariance_of_an_identified_subset_matches_a_simulation():
    lags = np.array([[[0.5, 0.0], [0.3, 0.4]]])
    impact, mask = np.array([[1.0, 0.0], [0.7, 0.7]]), [[1, 1], [0, 1]]

    def fit(seed):
        data = simulated(lags, impact, rows=300, seed=seed, mean=0.0)
        subset = cv.restrict(cv.var(data, 1, trend="none"), mask=mask)
        return cv.svar(subset)._fit

    fits = [fit(seed) for seed in range(150)]
    spread = np.std([each.coef.T[each.free.T] for each in fits], axis=0)
    claimed = np.mean([np.diag(coefficient_covariance(each)) for each in fits[:20]], axis=0)
    np.testing.assert_allclose(np.sqrt(claimed), spread, rtol=0.2)


def models():
    data = simulated(mean=3.0)
    plain = cv.var(data, 2)
    weighted = cv.var(data, 2, trend="both", season=4, weights=np.linspace(1, 3, len(data)))
    for estimator in ESTIMATORS:
        yield lambda e=estimator: cv.restrict(plain, mask=MASK, estimator=e)
        yield lambda e=estimator: cv.restrict(weighted, estimator=e)
        yield lambda e=estimator: cv.restrict(plain, mask=MASK * [1, 0, 1], estimator=e)
    yield lambda: cv.restrict(cv.restrict(plain, mask=MASK), threshold=3)
    yield lambda: cv.restrict(cv.restrict(plain), mask=MASK)
    yield lambda: cv.restrict(cv.svar(plain, order=["rate", "output", "prices"]))
    yield lambda: cv.restrict(cv.var(data, 1, trend="none"), estimator="fiml")
    yield lambda: cv.restrict(cv.var(data[["rate"]], 0), threshold=100, estimator="egls")
    yield lambda: cv.restrict(cv.vecm(data.cumsum(), 2, rank=1), estimator="fiml")


@pytest.mark.parametrize("make", list(models()))
def test_batch_forms_equal_the_plain_replay(make):
    from causalvar.models.base.design import Design

    subset = make()
    design = Design(sample=subset._fit.design.sample, lags=subset.lags)
    origin = origin_of(design)
    noise = np.random.default_rng(1).standard_normal((12, *design.sample.values.shape))
    series = design.sample.values - origin + 0.5 * noise
    start = unfitted_draws(design, series, origin, np.zeros((12, design.k)))
    fast, plain = (replay_draws(subset.recipe, start, plain=flag) for flag in (False, True))
    assert not fast.failed.any()
    assert (fast.free == plain.free).all()
    assert_close(fast.lag_matrices, plain.lag_matrices)
    assert_close(fast.orthogonal_impact, plain.orthogonal_impact)


def test_bands_keep_the_restrictions():
    mask = [[1, 1, 0], [0, 1, 1], [0, 0, 1], [1, 1, 1]]
    subset = cv.restrict(cv.var(simulated(), 1), mask=mask, estimator="egls")
    bands = cv.irf(subset, 4, orthogonal=False, draws=50, seed=0)
    assert not bands.lower[:, :2, 2].any()
    assert not bands.upper[:, :2, 2].any()
    same = cv.irf(subset, 4, draws=1, indices=np.arange(subset.nobs)[None])
    assert_close(same.lower, same.point)


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=3), st.permutations(range(3)))
def test_units_and_order_change_nothing(powers, order):
    data = simulated()
    before = cv.restrict(cv.var(data, 2), estimator="fiml")
    changed = (data * 10.0 ** np.array(powers)).iloc[:, order]
    after = cv.restrict(cv.var(changed, 2), estimator="fiml")
    assert_close(after.tvalues.loc[before.coef.index, before.names], before.tvalues, 1e-7)


def test_a_large_mean_changes_only_the_constant(model):
    mask = MASK.copy()
    mask[-1] = True
    shifted = cv.var(simulated() + np.array([1e8, 0, 0]), 2)
    before, after = (cv.restrict(m, mask=mask, estimator="fiml") for m in (model, shifted))
    assert_close(after.tvalues[:-1], before.tvalues[:-1], 1e-6)


def test_a_labelled_mask_is_matched_by_label(model):
    labelled = pd.DataFrame(MASK, model.coef.index, model.names).iloc[::-1, ::-1]
    assert cv.restrict(model, mask=labelled) == cv.restrict(model, mask=MASK)


def test_restrictions_accumulate(model, tmp_path):
    again = cv.restrict(cv.restrict(model, mask=MASK), mask=np.ones(MASK.shape))
    assert ((again.coef != 0) == MASK).all(axis=None)
    assert "already excluded" in again.notes[0]
    cv.save(again, tmp_path / "subset.json")
    assert cv.load(tmp_path / "subset.json") == again


def test_a_vecm_keeps_beta_and_shows_the_new_alpha():
    vecm = cv.vecm(simulated().cumsum(), 2, rank=1)
    mask = vecm.coef != 0
    relation = mask.index[np.isclose(vecm.coef["rate"], vecm.alpha.iloc[2, 0])][0]
    mask.loc[relation, "rate"] = False
    subset = cv.restrict(vecm, mask=mask, estimator="fiml")
    assert isinstance(subset, cv.VECM)
    assert_close(subset.beta, vecm.beta)
    assert_close(subset.alpha.iloc[:, 0], subset.coef.loc[relation])
    assert subset.alpha.iloc[2, 0] == 0
    assert subset.overid.df == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"mask": MASK.T}, "transposed"),
        ({"mask": MASK * 2}, "'output.l1' in the equation of 'output'"),
        ({"mask": np.where(MASK, np.nan, 0)}, "only 0"),
        ({"mask": "all"}, "table of 0 and 1"),
        ({"mask": pd.DataFrame({"output": [1], "prices": [1]})}, "lacks the equations 'rate'"),
        ({"mask": MASK, "threshold": 2}, "not both"),
        ({"threshold": -1}, "threshold"),
        ({"estimator": "sur"}, "'egls'"),
    ],
)
def test_bad_arguments_are_named(model, arguments, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.restrict(model, **arguments)


def test_other_structures_are_refused(model):
    with pytest.raises(cv.ModelError, match="recursive"):
        cv.restrict(cv.svar(model, long_run=True))
    with pytest.raises(cv.ModelError, match="already restricted"):
        cv.restrict(cv.svar(cv.restrict(model)))
