"""Fat tails that all shocks share give no direction."""

import numpy as np
import pytest
from scipy import optimize, stats

import causalvar as cv
from causalvar.discovery.orders.shape_evidence import cross_examine
from causalvar.identification.statistical.shared_volatility import (
    FREEDOMS,
    shared_volatility_scores,
)
from comparisons.studies.arrow_truths import SHAPES


def test_the_scores_are_scipys_likelihoods():
    resid = stats.multivariate_t(shape=[[1, 0.5], [0.5, 2]], df=5, seed=0).rvs(300)
    rows = resid / np.sqrt(np.square(resid).mean(axis=0))

    def score(cells, freedom):
        root = np.array([[cells[0], 0], cells[1:]])
        return -2 * stats.multivariate_t.logpdf(rows, shape=root @ root.T, df=freedom).sum()

    best = min(optimize.minimize(score, [0.8, 0.3, 0.8], (each,)).fun for each in FREEDOMS[4:])
    normal = -2 * stats.multivariate_normal(cov=rows.T @ rows / 300).logpdf(rows).sum()
    assert shared_volatility_scores(resid) == pytest.approx((normal, best), abs=0.01)


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
def test_large_margins_do_not_count_under_a_shared_volatility():
    searches = (cv.discover(SHAPES[0].model(seed)[0], "shape") for seed in range(20))
    found = next(each for each in searches if each.arrows.margin.max() > 10)
    assert "shape" not in set(found.arrows.basis)
    assert any("one volatility that all shocks share" in note for note in found.notes)
    assert set(cross_examine(found)["shape"]) == {"silent"}


def test_independent_shocks_warn_of_it():
    model = SHAPES[0].model(0)[0]
    with pytest.warns(cv.CausalVarWarning, match="One volatility"):
        notes = cv.svar(model, independent=True).notes
    assert not any("are identified by their shape" in note for note in notes)
    with pytest.warns(cv.CausalVarWarning, match="One volatility"):
        cv.check_structure(cv.svar(model, order=model.names))
    truly = cv.svar(SHAPES[3].model(0)[0], independent=True)
    assert not any("One volatility" in note for note in truly.notes)


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
def test_two_huge_dates_direct_nothing():
    shocks = np.random.default_rng(0).standard_normal((300, 2))
    shocks[[50, 150]] = [[14, 0], [0, -12]]
    model = cv.var(shocks @ [[1, 0.8], [0, 1]], 0)
    (arrow,) = cv.discover(model, "shape").arrows.itertuples()
    assert (arrow.margin > 6, arrow.basis) == (True, "weak")
    assert any("two most outlying" in note for note in cv.svar(model, independent=True).notes)
