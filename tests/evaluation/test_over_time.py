"""Models by period, window and kernel, against refit, statsmodels and closed forms."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from causalvar.core import storage
from causalvar.core.notes import has_note
from causalvar.present.chart import chart_of
from comparisons.studies import over_time as study
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

DATA = simulated(rows=140)
NAMES, DATES, MIDDLE = list(DATA), DATA.index, "2005Q1"
MODEL = cv.var(DATA, 2)
ROLLING = cv.over_time(MODEL, window=100)
OUTSIDE = pd.DataFrame({"x": np.random.default_rng(1).standard_normal(140)}, DATES)
PANEL = pd.concat([simulated(rows=140, seed=s).assign(unit=f"u{s}") for s in range(3)])
KINDS = {
    "plain": lambda: MODEL,
    "terms": lambda: cv.var(DATA, 1, trend="both", season=4, exog=OUTSIDE),
    "only a trend": lambda: cv.var(DATA, 1, trend="trend"),
    "no constant": lambda: cv.var(DATA, 1, trend="none"),
    "lags of exog": lambda: cv.var(DATA, 1, exog=OUTSIDE, exog_lags=2),
    "weights": lambda: cv.var(DATA, 1, weights=np.linspace(1, 3, 140)),
    "gap": lambda: cv.var(DATA, 2, exclude="2003Q1..2003Q4"),
    "undated": lambda: cv.var(DATA.reset_index(drop=True), 1),
    "panel": lambda: cv.var(PANEL, 1, by="unit"),
    "prior": lambda: cv.bvar(DATA, 2),
    "identified": lambda: cv.svar(MODEL, order=NAMES[::-1]),
}


def test_periods_and_windows_are_what_refit_gives():
    model = cv.name_shocks(KINDS["identified"](), {"rate": "policy"})
    periods = cv.over_time(model, breaks=MIDDLE)
    assert periods.labels == ["1990Q1..2004Q4", "2005Q1..2024Q4"]
    assert periods.values() == [cv.refit(model, end="2004Q4"), cv.refit(model, start=MIDDLE)]
    assert ROLLING.labels == list(DATES[99:])
    assert ROLLING["2020Q1"] == cv.refit(MODEL, start="1995Q2", end="2020Q1")


def test_a_kernel_is_weighted_least_squares():
    kernel = np.exp(-((np.arange(2, 140) - 60) ** 2) / (2 * 138))
    regressors = np.hstack([DATA[1:-1], DATA[:-2], np.ones((138, 1))])
    fits = [sm.WLS(DATA[name].to_numpy()[2:], regressors, kernel).fit() for name in NAMES]
    model, rows = cv.over_time(MODEL, at=MIDDLE)[MIDDLE], kernel.sum() ** 2 / (kernel @ kernel)
    assert model.nobs == round(rows)
    assert_close(model.coef, np.transpose([fit.params for fit in fits]))
    mean_squares = np.array([fit.ssr for fit in fits]) / kernel.sum()
    assert_close(np.diag(model.sigma), mean_squares * model.nobs / (model.nobs - 7))


@pytest.mark.parametrize("kind", KINDS)
def test_a_flat_kernel_gives_the_whole_sample(kind):
    model = KINDS[kind]()
    flat = cv.over_time(model, bandwidth=np.inf, at=model._fit.design.index[30]).values()[0]
    assert flat.nobs == model.nobs
    assert_close(flat.coef, model.coef)
    assert_close(flat.sigma, model.sigma)


def test_a_flat_kernel_has_the_whole_samples_bands_and_tests():
    flat = cv.over_time(MODEL, bandwidth=1e9, at=MIDDLE)[MIDDLE]
    for number in (
        lambda m: cv.irf(m, 3, draws=50, seed=1, workers=1).upper,
        lambda m: cv.granger(m, "rate").pvalue,
        lambda m: cv.geweke(m, "rate").measures["upper"],
    ):
        assert_close(number(flat), number(MODEL))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("prior", "identified")])
@pytest.mark.parametrize("cut", [{"window": 30}, {}])
def test_all_dates_at_once_are_each_dates_own_fit(kind, cut):
    model = KINDS[kind]()
    models = cv.over_time(model, **cut, at=model._fit.design.sample.index[40:90:2])
    result = cv.connectedness(models, 5)
    for date in models.labels[::6]:
        assert_close(result[date].table, cv.connectedness(models[date], 5).table)


def test_a_huge_row_leaves_no_trace_in_later_windows():
    spiked = DATA.copy()
    spiked.iloc[3] *= [1e7, 1, 1]
    result = cv.connectedness(cv.over_time(cv.var(spiked, 2), window=100))
    assert_close(result[DATES[105]].table, cv.connectedness(ROLLING[DATES[105]]).table)


@settings(max_examples=5, derandomize=True, deadline=None)
@given(st.permutations(NAMES), st.lists(st.integers(-6, 6), min_size=3, max_size=3))
def test_units_and_the_order_of_columns_change_nothing(order, powers):
    def numbers(data):
        models = cv.over_time(cv.var(data, 2), at=MIDDLE, draws=30, seed=1, workers=1)
        drawn = cv.connectedness(models, draws=20, seed=1, workers=1).to_frame().iloc[-1]
        return [models.constancy.statistic, models.constancy.pvalue, drawn.point, drawn.upper]

    np.testing.assert_allclose(numbers((DATA * 10.0 ** np.array(powers))[order]), numbers(DATA))


def test_a_difference_has_bands_only_without_shared_rows():
    def difference(**cut):
        return cv.irf(cv.over_time(MODEL, **cut), 2, size=1, draws=50, workers=1).difference

    assert difference(breaks=MIDDLE).bands
    assert difference(window=50, at=DATES[[60, 110]]).bands
    assert not difference(window=50, at=DATES[[60, 109]]).bands
    assert has_note(difference(at=DATES[[20, 120]]).notes, "difference_without_bands")


def test_at_one_break_the_statistic_is_the_lm_test_of_equal_coefficients():
    regressors, y = np.hstack([DATA[1:-1], DATA[:-2], np.ones((138, 1))]), DATA[2:].to_numpy()
    both = np.hstack([regressors, regressors * (DATES[2:] >= MIDDLE)[:, None]])
    pooled, apart = (y - x @ np.linalg.lstsq(x, y)[0] for x in (regressors, both))
    expected = 131 * (3 - np.trace(np.linalg.solve(pooled.T @ pooled, apart.T @ apart)))
    test = cv.over_time(MODEL, breaks=MIDDLE, draws=1).constancy
    assert test.statistic == pytest.approx(expected, rel=1e-6)


def test_drift_that_is_chance_is_called_so_wherever_it_is_shown():
    calm = cv.over_time(MODEL, at=DATES[20::15], draws=39, seed=1, workers=1)
    responses = cv.irf(cv.svar(calm), 2, draws=0)
    assert responses.constancy == calm.constancy
    (note,) = (note for note in responses.notes if has_note([note], "drift_is_chance"))
    assert note in chart_of(responses).caption
    turned = pd.concat([DATA[:70], simulated(-0.8 * np.eye(3)[None], rows=140)[70:]])
    changed = cv.over_time(cv.var(turned, 2), at=MIDDLE, draws=39, seed=1, workers=1)
    assert not has_note(changed.notes, "drift_is_chance")
    assert has_note(ROLLING.notes, "drift_untested")


def test_a_small_twin_of_the_study():
    assert study.coverage(12, "drifting", study.least_squares, at=study.MIDDLE).mean() > 0.8
    assert study.rejections(20, "constant", "halving", "breaks") <= 0.15


def test_many_dates_are_saved_with_the_data_once():
    identified = cv.svar(ROLLING, order=NAMES)
    text = storage.to_json(identified)
    assert len(text) < 3 * len(storage.to_json(identified["2020Q1"]))
    assert storage.from_json(text)["2020Q1"] == identified["2020Q1"]


def test_dates_without_an_answer_are_left_out_by_name():
    dummy = pd.DataFrame({"war": 1.0 * (np.arange(140) == 20)}, DATES)
    with pytest.warns(cv.CausalVarWarning, match="Left out.*'war' is constant"):
        models = cv.over_time(cv.var(DATA, 1, exog=dummy), window=60)
    assert models.labels == list(DATES[59:79])


def test_stochastic_volatility_gives_its_own_dates():
    model = cv.svar(cv.bvar(DATA, 1, volatility="common", draws=100, seed=1), order=NAMES)
    responses = cv.irf(cv.over_time(model, at=DATES[[30, 90]]), 2, draws=50, seed=1, workers=1)
    assert "joint" in responses.difference.method


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"window": 11}, "window=11 is too short.*at least 12"),
        ({"window": 141}, "longer than the sample"),
        ({"window": 50, "at": "1995Q1"}, "first date that has them is 2002Q2"),
        ({"breaks": "2050Q1"}, "outside the sample"),
        ({"breaks": "1990Q1"}, "first row"),
        ({"breaks": "2024Q1"}, "2024Q1..2024Q4.*too few rows"),
        ({"breaks": MIDDLE, "window": 50}, "breaks and window"),
        ({"window": 50, "bandwidth": 9}, "window and bandwidth"),
        ({"breaks": MIDDLE, "at": MIDDLE}, "not of breaks"),
        ({"bandwidth": 2}, "bandwidth is too short"),
    ],
)
def test_a_cut_that_cannot_be_made_names_its_cause(options, cause):
    with pytest.raises(cv.CausalVarError, match=cause):
        cv.over_time(MODEL, **options)


def test_the_advice_works():
    assert cv.over_time(MODEL, window=12, at=MIDDLE)[MIDDLE].nobs == 10
    vecm = cv.vecm(DATA.cumsum(), 2, rank=1)
    with pytest.raises(cv.ModelError, match="Use window="):
        cv.over_time(vecm)
    assert cv.over_time(vecm, window=50, at=MIDDLE)[MIDDLE].rank == 1


def test_pictures_over_time_show_the_cases_own_numbers():
    models = cv.over_time(MODEL, window=60, at=DATES[60::10])
    for result, number in (
        (cv.connectedness(models), lambda each: each.total),
        (cv.granger(models, "rate"), lambda each: each.pvalue),
        (cv.geweke(models, "rate"), lambda each: each.measures["estimate"]["forward"]),
    ):
        assert_close(chart_of(result).panels[0].marks[-1].y, [*map(number, result.values())])
    responses = cv.irf(models, 6, draws=0)
    (panel,) = chart_of(responses, heatmap=True, shock="rate", response="output").panels
    area = sum(np.diff(mark.x.reshape(-1, 3)[:, :2]).sum() for mark in panel.marks)
    assert area == pytest.approx(7 * np.ptp(panel.x_range))


@pytest.mark.r
@pytest.mark.parametrize("kind", ["terms", "weights", "gap", "panel", "prior"])
def test_r_agrees_with_a_kernel_and_sees_a_small_error(kind):
    from causalvar_r import crosscheck

    model = cv.over_time(KINDS[kind](), at=MIDDLE)[MIDDLE]
    assert crosscheck(model).verdict == "passed"
    wrong = dataclasses.replace(model._fit, coef=model._fit.coef * (1 + 1e-5))
    assert crosscheck(dataclasses.replace(model, _fit=wrong)).verdict == "failed"
