import numpy as np
import pandas as pd
import statsmodels.api as sm

import causalvar as cv
from causalvar.diagnostics import fluctuation
from causalvar.present.chart import chart_of
from support import assert_close, simulated

DATA = simulated()
Y = DATA.to_numpy()[1:]
X = np.hstack([DATA.to_numpy()[:-1], np.ones((119, 1))])


def test_recursive_estimates_are_fits_on_the_first_rows():
    weights = np.linspace(1, 4, 120)
    mask = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 1]]) == 1
    ours = cv.stability(cv.restrict(cv.var(DATA, 1, weights=weights), mask=mask))
    place = ours.dates.get_loc("2000Q1")
    for i, used in enumerate(mask.T):
        expected = sm.WLS(Y[:40, i], X[:40, used], weights[1:41]).fit()
        assert_close(ours.estimates[place, used, i], expected.params)
        assert_close(ours.estimates_stderr[place, used, i], expected.bse)
    assert not ours.estimates[:, ~mask].any()
    assert abs(ours.ols_cusum["output"].iloc[-1]) < 1e-12


def test_recursive_residuals_and_their_squares_are_statsmodels():
    ours, expected = cv.stability(cv.var(DATA, 1)), sm.RecursiveLS(Y[:, 2], X).fit()
    assert_close(ours.recursive_resid["rate"][4:], expected.resid_recursive[4:], 1e-6)
    assert_close(ours.cusum_squares["rate"][4:], expected.cusum_squares, 1e-6)


def test_crossing_chances_are_those_of_brown_durbin_and_evans():
    chances = [fluctuation._crossing_chance(size) for size in (0.850, 0.948, 1.143)]
    np.testing.assert_allclose(chances, [0.10, 0.05, 0.01], rtol=0.01)


def test_a_late_dummy_delays_only_its_own_estimate():
    strike = pd.DataFrame({"strike": 1.0 * (np.arange(120) == 80)}, DATA.index)
    model = cv.var(DATA, 1, exog=strike)
    ours, without = cv.stability(model), cv.stability(cv.var(DATA, 1))
    assert_close(ours.recursive_resid[4:79], without.recursive_resid[4:79])
    assert ours.recursive_resid.iloc[79].isna().all()
    assert np.isnan(ours.estimates[0, 4]).all()
    assert_close(ours.estimates[-1], model.coef)
    assert len(chart_of(ours, equation="rate").panels) == 5


def test_a_shift_in_mean_and_one_in_variance_are_told_apart():
    late = np.arange(400) >= 200
    noise = np.random.default_rng(0).standard_normal((400, 2))
    data = pd.DataFrame({"mean": noise[:, 0] + 0.7 * late, "variance": noise[:, 1] * (2 - late)})
    table = cv.stability(cv.var(data, 0)).table.set_index(["equation", "test"])
    for found in [("mean", "OLS CUSUM"), ("variance", "CUSUM of squares")]:
        assert table.loc[found, "pvalue"] < 0.001
        assert abs(table.loc[found, "date"] - 200) < 25
    assert table.loc[("variance", "OLS CUSUM"), "pvalue"] > 0.01


def test_units_and_levels_change_nothing():
    changed = DATA * [1e9, 1e-9, 1] + [0, 0, 1e8]
    before, after = (cv.stability(cv.var(d, 2)).table["statistic"] for d in (DATA, changed))
    assert_close(after, before, 1e-6)


def test_a_long_sample_stays_exact_and_small(monkeypatch):
    monkeypatch.setattr(fluctuation, "_CALL_WORK", 4e6)
    model = cv.var(np.random.default_rng(0).standard_normal((50_000, 2)), 2)
    ours = cv.stability(model)
    assert_close(ours.estimates[-1], model.coef)
    assert_close((ours.recursive_resid**2).sum(), (model.resid**2).sum())
    assert len(ours.dates) == 200
    assert len(chart_of(ours).panels[0].marks[-1].x) <= 2000
