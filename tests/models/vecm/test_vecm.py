import numpy as np
import pytest
from scipy import optimize

import causalvar as cv
from cointegrated_support import BETA, CASES, batch_and_plain, cointegrated, identity_draw
from support import assert_close

pytestmark = pytest.mark.filterwarnings("ignore:The model is explosive")

n = np.nan
DATA = cointegrated()
TERMS = dict(zip(CASES, ["n", "ci", "co", "coli", "colo"], strict=True))
# Restrictions at rank 2, with their degrees of freedom counted by hand.
RESTRICTED = {
    "given": ({"beta": BETA}, 4),
    "exogenous": ({"alpha": [[n, n], [n, n], [n, n], [0, 0]]}, 2),
    "span": ({"beta_span": [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, 0, 1]]}, 2),
    "zeros": ({"beta": [[1, 0], [0, 1], [n, 0], [0, n]]}, 2),
    "one in a subspace": ({"beta": [[n, n], [0, n], [n, n], [0, n]]}, 1),
    "one known": ({"beta": [[1, n], [0, n], [-1, n], [0, n]]}, 2),
    "both": (
        {"beta": [[1, 0], [0, 1], [-1, n], [n, n]], "alpha": [[n, n], [n, n], [0, n], [0, 0]]},
        4,
    ),
    "fixed speed": (
        {"beta": [[1, 0], [0, 1], [n, n], [n, n]], "alpha": [[-0.4, n], [n, n], [n, n], [n, n]]},
        1,
    ),
    "by alpha": ({"alpha": [[n, 0], [0, n], [0, n], [n, n]]}, 1),
    "cells in a span": (
        {
            "beta": [[1, 0], [0, 1], [n, n], [0, n]],
            "beta_span": [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, 0, 1]],
        },
        3,
    ),
}


def long_run(model):
    return model.alpha.values @ model.beta.values.T


@pytest.mark.parametrize("case", CASES)
def test_it_agrees_with_statsmodels(case):
    from statsmodels.tsa.vector_ar.vecm import VECM

    theirs = VECM(DATA.values, k_ar_diff=2, coint_rank=2, deterministic=TERMS[case]).fit()
    model = cv.vecm(DATA, 3, rank=2, trend=case)
    assert_close(model.alpha, theirs.alpha, 1e-7)
    assert_close(model.beta, np.vstack([theirs.beta, theirs.det_coef_coint]), 1e-7)
    # statsmodels has these in the wrong places above rank 1; the simulation below checks ours.
    assert_close(np.sort(model.beta_stderr, None), np.sort(theirs.stderr_coint, None), 1e-7)
    assert_close(
        model.alpha_stderr * np.sqrt(1 - len(model.coef) / model.nobs), theirs.stderr_alpha, 1e-7
    )
    assert_close(model.sigma, theirs.sigma_u, 1e-7)
    assert_close(model.resid, theirs.resid, 1e-7)
    assert_close(cv.irf(model, 10, draws=0).point, theirs.orth_ma_rep(10), 1e-7)
    assert_close(cv.forecast(model, 5).point, theirs.predict(5), 1e-7)
    assert model.loglik == pytest.approx(theirs.llf, rel=1e-10)
    assert model.overid is None


def test_rank_zero_is_a_var_in_differences():
    model, changes = cv.vecm(DATA, 3, rank=0), cv.var(DATA.diff().iloc[1:], 2)
    assert_close(model.coef, changes.coef)
    assert_close(model.stderr, changes.stderr)
    assert model.loglik == pytest.approx(changes.loglik)
    assert model.beta.shape == model.alpha.shape == (4, 0)
    assert_close(model.roots[:4], np.ones(4), 1e-7)


@pytest.mark.parametrize(
    ("case", "trend"), [("restricted_const", "const"), ("restricted_trend", "both")]
)
def test_full_rank_is_a_var_in_levels(case, trend):
    model, levels = cv.vecm(DATA, 2, rank=4, trend=case), cv.var(DATA, 2, trend=trend)
    assert_close(model.lag_matrices, levels.lag_matrices)
    assert_close(cv.forecast(model, 4).point, cv.forecast(levels, 4).point)
    assert model._parameters == levels._parameters


def test_a_random_walk_has_no_regressors_at_all():
    model = cv.vecm(DATA[["d"]], 1, rank=0, trend="none")
    assert_close(model.resid, DATA[["d"]].diff().iloc[1:])
    assert np.isfinite(cv.irf(model, 3, draws=20, seed=0).lower).all()
    assert "rank 0" in str(model)


def test_the_rank_is_chosen_and_unit_roots_raise_no_warning(recwarn):
    model = cv.vecm(cointegrated(400))
    assert (model.rank, model.lags) == (2, 2)
    assert_close(model.roots[:2], [1, 1])
    assert np.array_equal(model.beta[:2], np.eye(2))
    assert not recwarn.list


def by_brute_force(restrictions):
    """The maximum of the likelihood over the free cells, by a general optimiser from the truth."""
    values = DATA.values
    changes = np.diff(values, axis=0)
    short = np.column_stack([changes[:-1], np.ones(len(values) - 2)])
    r0, r1 = (x - short @ np.linalg.lstsq(short, x)[0] for x in (changes[1:], values[1:-1]))
    cells = np.array(
        [restrictions.get(name, np.full((4, 2), n)) for name in ("alpha", "beta")], float
    )
    span = np.array(restrictions.get("beta_span", np.eye(4)), float)

    def loss(theta):
        alpha, beta = np.where(np.isnan(cells), theta.reshape(cells.shape), cells)
        if span.shape[1] < 4:
            beta[2] = -beta[0]
        errors = r0 - r1 @ beta @ alpha.T
        return np.linalg.slogdet(errors.T @ errors / len(errors))[1]

    least = optimize.minimize(loss, np.ravel([-0.2 * np.eye(4, 2), BETA]), options={"gtol": 1e-7})
    return -len(r0) / 2 * (least.fun + 4 + 4 * np.log(2 * np.pi))


@pytest.mark.parametrize("name", RESTRICTED)
def test_restrictions_hold_at_the_maximum(name):
    restrictions, df = RESTRICTED[name]
    model = cv.vecm(DATA, 2, rank=2, **restrictions)
    assert model.overid.df == df
    assert model.loglik == pytest.approx(by_brute_force(restrictions), abs=1e-5)
    free = cv.vecm(DATA, 2, rank=2)
    assert model.overid.statistic == pytest.approx(2 * (free.loglik - model.loglik))
    assert free._parameters - model._parameters == df
    for part in {"alpha", "beta"} & set(restrictions):
        cells = np.array(restrictions[part], float)
        fixed = ~np.isnan(cells)
        assert np.array_equal(getattr(model, part).values[fixed], cells[fixed])
        assert not getattr(model, f"{part}_stderr").values[fixed].any()
    assert_close(model.resid.T @ model.resid / model.nobs, model.sigma)
    assert_close(*identity_draw(model))
    assert_close(*batch_and_plain(model, 3), 1e-7)


def test_identifying_restrictions_only_rotate():
    free = cv.vecm(DATA, 2, rank=2)
    model = cv.vecm(DATA, 2, beta=[[n, n], [n, 0], [1, 1], [0, n]])
    assert model.overid is None
    assert_close(long_run(model), long_run(free))


def test_a_span_without_the_first_variable_is_normalised_on_the_next():
    model = cv.vecm(DATA, 2, rank=2, beta_span=np.eye(4)[:, 1:])
    assert_close(model.beta[:3], [[0, 0], [1, 0], [0, 1]], 1e-14)


def test_standard_errors_under_restrictions_match_the_spread_of_estimates():
    restrictions = RESTRICTED["exogenous"][0] | {"beta": [[1, 0], [0, 1], [n, n], [n, n]]}
    models = [cv.vecm(cointegrated(300, seed), 2, **restrictions) for seed in range(100)]
    for estimate, stderr in (("coef", "stderr"), ("beta", "beta_stderr")):
        values, errors = (
            np.array([getattr(m, part) for m in models]) for part in (estimate, stderr)
        )
        # The constant's leaves out the error in beta times the mean levels, which drift.
        moving = (errors[0] > 0) & (getattr(models[0], estimate).index != "const")[:, None]
        spread = ((values - values.mean(axis=0))[:, moving] / errors[:, moving]).std(axis=0)
        assert 0.75 < spread.min() < spread.max() < 1.35


@pytest.mark.parametrize("case", ["restricted_const", "const", "restricted_trend"])
@pytest.mark.parametrize("name", [None, "exogenous", "zeros", "both", "by alpha", "span"])
def test_units_do_not_matter(name, case):
    units = np.array([1e9, 1e-9, 1e9, 1.0])
    restrictions = {
        key: np.array(value, float) for key, value in RESTRICTED.get(name, [{}])[0].items()
    }
    if case != "const":
        for key in {"beta", "beta_span"} & set(restrictions):
            old = restrictions[key]
            wider = (
                np.block([[old, np.zeros((4, 1))], [np.eye(4)[3]]]) if key == "beta_span" else None
            )
            restrictions[key] = np.vstack([old, [n, n]]) if wider is None else wider
    before, after = (
        cv.vecm(data, 2, rank=2, trend=case, **restrictions)
        for data in (DATA, (DATA + np.array([0, 0, 0, 1e8])) * units)
    )
    paths = [cv.irf(model, 6, draws=8, seed=0, workers=1) for model in (before, after)]
    assert_close(paths[1].point / units[:, None], paths[0].point, 1e-6)
    assert_close(paths[1].lower / units[:, None], paths[0].lower, 1e-5)
    assert_close(after.tvalues[2:6], before.tvalues[2:6], 1e-5)
    if name:
        assert after.overid.df == before.overid.df
        assert after.overid.statistic == pytest.approx(before.overid.statistic, rel=1e-5)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("lags", "rank"), [(1, 0), (1, 2), (3, 1), (2, 4)])
def test_the_batch_form_equals_the_plain_one(case, lags, rank):
    extra = np.cos(np.arange(200.0))[:, None]
    model = cv.vecm(DATA + 5, lags, rank=rank, trend=case, season=4, exog=extra)
    assert_close(*batch_and_plain(model, 3))
    assert_close(*batch_and_plain(cv.restrict(model), 3))


def test_weights_come_with_a_fitted_var():
    weights = np.linspace(1, 3, 200)
    levels = cv.var(DATA, 2, weights=weights)
    assert_close(cv.vecm(levels, rank=4).lag_matrices, levels.lag_matrices)
    assert_close(*batch_and_plain(cv.vecm(levels, rank=2, trend="restricted_const"), 3))


def test_a_difference_goes_only_with_all_later_levels():
    general = cv.var(DATA, 3)
    mask = general.coef * 0 + 1
    mask.loc[["a.l3", "b.l2", "c.l2", "c.l3"]] = 0
    model = cv.vecm(cv.restrict(general, mask=mask), rank=2)
    assert model.coef.index[(model.coef == 0).all(axis=1)].tolist() == ["c.dl1", "a.dl2", "c.dl2"]
    # The same model, with the differences that remain as exogenous variables.
    changes = {
        f"{x}{lag}": DATA[x].diff().shift(lag)
        for x, lag in ["a1", "b1", "d1", "b2", "d2"]
        for lag in [int(lag)]
    }
    same = cv.vecm(DATA.iloc[2:], 1, rank=2, exog=DATA.assign(**changes).iloc[2:, 4:].fillna(0))
    assert_close(model.beta, same.beta)
    assert model.loglik == pytest.approx(same.loglik)
    assert_close(*batch_and_plain(model, 3))


def test_labelled_restrictions_go_by_name_and_survive_saving(tmp_path):
    beta = cv.vecm(DATA, 2, rank=2).beta.mask(np.eye(4, 2, -2) > 0)
    model = cv.vecm(DATA, 2, beta=beta[::-1])
    assert model.overid.statistic == pytest.approx(0, abs=1e-7)
    cv.save(model, tmp_path / "vecm.json")
    assert cv.load(tmp_path / "vecm.json") == model


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"rank": 5}, "rank is 5, but with 4 variables"),
        ({"rank": -1}, "rank must be a whole number"),
        ({"beta": [1, -1]}, "beta must have 4 rows"),
        ({"beta": BETA, "trend": "restricted_const"}, "5 rows.*'const'"),
        ({"beta": BETA, "rank": 1}, "beta has 2 columns, but the rank is 1"),
        ({"beta": BETA, "alpha": [n, n, n, 0]}, "alpha has 1 column"),
        ({"beta": BETA[:, [0, 0]]}, "beta cannot have rank 2"),
        ({"alpha": [0, 0, 0, 0]}, "alpha cannot have rank 1"),
        ({"rank": 2, "beta_span": [1, -1, 0, 0]}, "beta cannot have rank 2"),
        ({"rank": 1, "beta_span": [1, n, 0, 0]}, "missing or infinite"),
        ({"beta": [1, 1, n, n], "beta_span": [1, -1, 0, 0]}, "does not lie in beta_span"),
        ({"rank": 0, "beta_span": np.eye(4)}, "rank 0"),
        ({"beta": "long run"}, "matrix of numbers"),
    ],
)
def test_refusals_name_the_cause(arguments, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.vecm(DATA, 2, **arguments)


def test_two_regressors_cannot_share_a_label():
    with pytest.raises(cv.DataError, match="ect1"):
        cv.vecm(DATA[["a", "b"]], 2, rank=1, exog=DATA[["c"]].rename(columns={"c": "ect1"}))


def test_a_reduction_is_tested_together_with_the_restrictions_on_beta():
    free, given = cv.vecm(DATA, 2, rank=2), cv.vecm(DATA, 2, beta=BETA)
    reduced = cv.restrict(given, estimator="fiml")
    assert reduced.overid.df == 4 + (reduced.coef.values == 0).sum()
    assert reduced.overid.statistic == pytest.approx(2 * (free.loglik - reduced.loglik))


def test_a_note_says_when_a_reduction_frees_alpha():
    model = cv.vecm(DATA, 2, **RESTRICTED["fixed speed"][0])
    assert any("only its zeros" in note for note in cv.gets(model).notes)
    identified = cv.svar(model)
    assert identified.alpha.equals(model.alpha)
    assert not any("only its zeros" in note for note in identified.notes)
