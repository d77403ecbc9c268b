import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.multivariate.manova import MANOVA

import causalvar as cv
from causalvar.discovery.reduction.misspecification import Guards
from causalvar.discovery.reduction.report import reliability
from causalvar.discovery.reduction.search import kept_cells, reduce_draws, reduce_equations
from causalvar.discovery.reduction.strategy import levels_for, wilks
from causalvar.kernels import multipath
from causalvar.resampling.replay import as_draw
from plain_gets import diagnostics, plain_search
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
# Guards this strict reject often, so that the search must go round them.
TOUCHY = levels_for({"strategy": "liberal", "diagnostics": 0.2, "guard": 0.2})


def plain_free(fit, keep, levels, diagnose, joint=False):
    design, free = fit.design, np.zeros(fit.free.shape, dtype=bool)
    z, lag_of = design.rows(), [*design.lag_of, *[0] * design.k]
    for group in [list(range(design.k))] if joint else np.arange(design.k)[:, None]:
        general, y = np.flatnonzero(fit.free[:, group[0]]), z[:, design.m + np.array(group)]
        left = plain_search(y, z, general, np.flatnonzero(keep), lag_of, levels, diagnose)
        free[np.ix_(left, group)] = True
    return free


@pytest.mark.parametrize("joint", [False, True])
def test_the_search_equals_its_plain_statement_through_several_stages(joint):
    stages, data = set(), cv.datasets.us_macro().diff().dropna()
    for seed in range(8):
        columns = np.random.default_rng(seed).permutation(7)[:4]
        model = cv.var(data.iloc[10 * seed : 10 * seed + 90, columns], 3)
        fit = (model if joint else cv.svar(model))._fit
        keep = kept_cells(fit.design, [] if seed % 2 else None)
        levels = levels_for("liberal" if seed % 4 < 2 else "conservative")
        found = reduce_equations(fit.design, fit.free, keep, levels, diagnose=False, joint=joint)
        assert (found.free == plain_free(fit, keep, levels, False, joint)).all()
        assert (reduce_draws(as_draw(fit), fit.free, keep, levels, joint=joint) == found.free).all()
        stages |= set(found.stages[fit.free].tolist())
    assert stages >= {multipath.PRESEARCH, multipath.PATHS, multipath.SCHWARZ}
    assert (multipath.ENCOMPASSING if joint else multipath.LAG_BLOCK) in stages


def test_the_guarded_search_equals_its_plain_statement():
    changed = 0
    for seed in range(5):
        fit = cv.svar(cv.var(simulated(rows=90, seed=seed), 3))._fit
        keep = kept_cells(fit.design, [] if seed % 2 else None)
        guarded, bare = (
            reduce_equations(fit.design, fit.free, keep, TOUCHY, diagnose=each).free
            for each in (True, False)
        )
        assert (guarded == plain_free(fit, keep, TOUCHY, True)).all()
        changed += (guarded != bare).any()
    assert changed >= 2


def test_more_columns_than_a_machine_word_has_bits():
    lags = np.zeros((1, 12, 12))
    lags[0] = 0.6 * np.roll(np.eye(12), 1, axis=1)
    fit = cv.var(simulated(lags, np.eye(12), rows=300), 6)._fit
    design, levels = fit.design, levels_for("conservative")
    keep = kept_cells(design, None)
    free = reduce_equations(design, fit.free, keep, levels, diagnose=False).free
    z, lag_of = design.rows(), [*design.lag_of, *[0] * 12]
    expected = plain_search(z[:, -1:], z, range(73), [72], lag_of, levels, False)
    assert np.flatnonzero(free[:, -1]).tolist() == expected
    assert free[:12][lags[0].T != 0].all()


@pytest.mark.parametrize("mean", [0.01, 30.0])
@pytest.mark.parametrize("columns", [[0, 2, 4, 6, 7], [0, 2, 4, 7], [6], []])
def test_the_diagnostics_are_statsmodels(columns, mean):
    design = cv.var(simulated(mean=mean), 2)._fit.design
    z, active = design.rows(), np.isin(np.arange(10), columns)
    np.testing.assert_allclose(
        Guards(design).pvalues(active, 9), diagnostics(z[:, 9], z[:, columns]), rtol=1e-6
    )


def test_the_system_test_is_wilks():
    z = cv.var(simulated(), 2)._fit.design.rows()
    x, y = z[:, :7], z[:, 7:]
    table = MANOVA(y, x).mv_test([("lag 2", np.eye(7)[3:6])]).results["lag 2"]["stat"]
    rise = -np.log(table.loc["Wilks' lambda", "Value"])
    law = wilks(len(z) - 7, 3, 3)
    assert law.pvalue(rise) == pytest.approx(table.loc["Wilks' lambda", "Pr > F"])
    assert law.pvalue(law.critical(0.05)) == pytest.approx(0.05)


def test_reliability_counts_the_subsamples_in_which_a_regressor_is_significant():
    fit = cv.svar(cv.var(simulated(seed=2), 3))._fit
    design, levels = fit.design, levels_for("conservative")
    found = reduce_equations(
        design, fit.free, kept_cells(design, ["rate.l3"]), levels, diagnose=True
    )
    z, expected, part = design.rows(), np.zeros(fit.free.shape), int(0.75 * design.nobs)
    for i, free in enumerate(found.free.T):
        whole, early, late = (
            sm.OLS(rows[:, design.m + i], rows[:, free]).fit().pvalues
            for rows in (z, z[:part], z[-part:])
        )
        expected[free, i] = 1 - 0.4 * (whole > 0.01) - 0.3 * (early > 0.05) - 0.3 * (late > 0.05)
    assert len(np.unique(expected.round(1))) > 2
    assert_close(reliability(found), expected)


def test_any_level_can_be_changed_and_a_wrong_one_is_named():
    levels = levels_for({"strategy": "liberal", "t": 0.02, "diagnostics": 0})
    assert levels == levels_for("liberal") | {"t": 0.02, "diagnostics": 0.0, "guard": 0.0}
    assert levels_for(levels) == levels
    for strategy, words in [
        ("bold", "conservative"),
        ({"alpha": 0.1}, "presearch"),
        ({"t": 5}, "write 0.05"),
        ({"t": 0}, "'t'"),
        ({"guard": 0.5}, "diagnostics"),
    ]:
        with pytest.raises(cv.ModelError, match=words):
            levels_for(strategy)
