"""The search of a whole system, against a plain statement of it on the rows."""

import numpy as np
import pytest
from scipy import linalg, stats

import causalvar as cv
from causalvar.resampling.bootstrap import LagMatrices, bootstrap
from causalvar.resampling.settings import settings_for
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
UNGUARDED = {"diagnostics": 0}


def plain_ratios(x, y, free):
    rows = len(y)
    stacked, target = linalg.block_diag(*(x[:, own] for own in free.T)), y.T.ravel()

    def cross(coef):
        resid = (target - stacked @ coef).reshape(-1, rows)
        return resid @ resid.T

    weight = np.kron(np.linalg.inv(cross(np.linalg.lstsq(stacked, target)[0])), np.eye(rows))
    coef = np.linalg.solve(stacked.T @ weight @ stacked, stacked.T @ weight @ target)
    freedom = np.sqrt(rows - free.sum(axis=0))
    weight = np.kron(np.linalg.inv(cross(coef) / np.outer(freedom, freedom)), np.eye(rows))
    ratios = np.zeros(free.shape)
    ratios.T[free.T] = coef / np.sqrt(np.diag(np.linalg.inv(stacked.T @ weight @ stacked)))
    return ratios


def plain_path(x, y, level):
    free, path = np.ones((x.shape[1], y.shape[1]), dtype=bool), []
    while True:
        ratios = plain_ratios(x, y, free)
        weak = free & (2 * stats.t.sf(np.abs(ratios), len(y) - free.sum(axis=0)) > level)
        if not weak.any():
            return path
        cell = np.unravel_index(np.where(weak, np.abs(ratios), np.inf).argmin(), free.shape)
        free[cell] = False
        path.append((*cell, ratios[cell]))


@pytest.mark.parametrize(("seed", "mean"), [(0, 0.1), (1, 3.0), (2, 3e3)])
def test_the_path_is_that_of_a_plain_search(seed, mean):
    data = simulated(rows=70, seed=seed, mean=mean)
    general, values = cv.var(data, 3), data.to_numpy()
    x = np.column_stack([values[2:-1], values[1:-2], values[:-3], np.ones(67)])
    rows, equations, ratios = zip(*plain_path(x, values[3:], 0.01), strict=True)
    log = cv.gets(general, system=True, keep=[], strategy=UNGUARDED).log
    assert list(log["regressor"]) == list(general.coef.index[list(rows)])
    assert list(log["equation"]) == list(data.columns[list(equations)])
    np.testing.assert_allclose(log["t"], ratios, atol=1e-4)


def test_what_is_left_is_significant_or_named_with_its_diagnostic():
    guarded = 0
    for seed in range(8):
        data = simulated(rows=60, seed=seed)
        general = cv.vecm(data.cumsum(), 3, rank=1) if seed % 2 else cv.var(data, 3)
        model = cv.gets(general, system=True, strategy={"diagnostics": 0.1, "guard": 0.1})
        free = model.coef != 0
        critical = stats.t.isf(0.005, model.nobs - free.sum())
        weak = (free & ((model.coef / model.stderr).abs() < critical)).drop("const").stack()
        named = [note for note in model.notes if "without it the diagnostics find" in note]
        assert len(named) == weak.sum()
        for label, equation in weak[weak].index:
            assert any(note.startswith(f"'{label}' is kept in '{equation}'") for note in named)
        guarded += len(named)
    assert guarded


@pytest.mark.parametrize(
    "make",
    [
        lambda d: cv.gets(cv.var(d, 2), system=True, keep=[]),
        lambda d: cv.gets(cv.var(d, 2, trend="none"), system=True, estimator="fiml"),
        lambda d: cv.gets(cv.gets(cv.var(d, 3), joint=True), system=True),
        lambda d: cv.gets(cv.vecm(d.cumsum(), 2, rank=1), system=True, keep=["ect1"]),
    ],
)
def test_the_batch_form_is_the_plain_one(make):
    model = make(simulated(rows=80))
    settings = settings_for(model.nobs, 10, seed=1, workers=1, bias_correct=False)
    fast, plain = (bootstrap(model, LagMatrices(), settings, plain=p).values for p in (False, True))
    assert_close(fast, plain, 1e-5)


def test_units_do_not_matter_and_nothing_need_be_left():
    data = simulated(rows=80)
    found = [cv.gets(cv.var(d, 2), system=True).coef != 0 for d in (data, data * [1e6, 1, 1e-6])]
    assert found[0].equals(found[1])
    noise = simulated(np.zeros((1, 2, 2)), np.eye(2), mean=0.0)
    assert not cv.gets(cv.var(noise, 1), system=True, keep=[]).coef.any(axis=None)


def test_other_forms_are_refused():
    model = cv.var(simulated(), 1)
    with pytest.raises(cv.ModelError, match="reduced form of a VAR"):
        cv.gets(cv.svar(model), system=True)
    with pytest.raises(cv.ModelError, match="two searches"):
        cv.gets(model, system=True, joint=True)
