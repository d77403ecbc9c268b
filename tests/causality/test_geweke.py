import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, linalg, stats

import causalvar as cv
from causalvar.causality.geweke import FeedbackStatistic
from causalvar.causality.inference import Measure, interval
from causalvar.causality.state_space import WithoutCauses
from causalvar.models.base.algebra import companion
from causalvar.present.chart import Points, chart_of
from causalvar.resampling.bootstrap import bootstrap
from causalvar.resampling.settings import settings_for
from support import IMPACT, LAGS, assert_close, simulated

GRID = np.linspace(0, np.pi, 9)


def five_variables(seed=0):
    lags = np.random.default_rng(seed).normal(scale=0.13, size=(3, 5, 5))
    return cv.var(simulated(lags, np.tri(5) * 0.2 + np.eye(5), rows=300, seed=seed), 3)


def feedback_of(lags, sigma, causes, effects):
    return WithoutCauses(np.array([lags], float), np.array([sigma], float), causes).feedback(
        effects
    )


def log_det(matrix):
    return np.linalg.slogdet(matrix)[1]


class Projections:
    """Exact projections in a fitted model, from its autocovariances over a long window."""

    def __init__(self, model, reach=70):
        big, k = companion(model.lag_matrices), len(model.names)
        noise = np.zeros_like(big)
        noise[:k, :k] = model.sigma
        state, auto = linalg.solve_discrete_lyapunov(big, noise), []
        for _ in range(2 * reach + 1):
            auto, state = [*auto, state[:k, :k]], big @ state
        steps = range(2 * reach + 1)
        self.joint = np.block(
            [[auto[j - i] if j >= i else auto[i - j].T for j in steps] for i in steps]
        )
        self.k, self.reach = k, reach

    def cells(self, group, first, last=None):
        lags = range(first, (self.reach if last is None else last) + 1)
        return [(self.reach + lag) * self.k + i for lag in lags for i in group]

    def project(self, group, on):
        now = self.cells(group, 0, 0)
        shared = self.joint[np.ix_(now, on)]
        slopes = np.linalg.solve(self.joint[np.ix_(on, on)], shared.T).T
        return slopes, self.joint[np.ix_(now, now)] - slopes @ shared.T

    def error(self, group, *on):
        return log_det(self.project(group, [cell for part in on for cell in part])[1])


def test_the_equivalent_forms_of_theorem_1_agree():
    model, x, y = five_variables(), [0, 1, 2], [3, 4]
    exact = Projections(model)
    s, t = (
        [
            exact.error(own, exact.cells(own, 1), other)
            for other in ([], *(exact.cells(rest, first) for first in (1, 0, -exact.reach)))
        ]
        for own, rest in ((x, y), (y, x))
    )
    found = cv.geweke(model, ["y4", "y5"]).measures["integrated"]
    assert_close(found, [s[0] - s[1], t[0] - t[1], s[1] - s[2], s[0] - s[3]])
    assert_close(found, [t[2] - t[3], s[2] - s[3], t[1] - t[2], t[0] - t[3]])


def transfer(lag_matrices, frequency):
    turns = np.exp(-1j * frequency * np.arange(1, len(lag_matrices) + 1))
    return np.eye(lag_matrices.shape[1]) - np.tensordot(turns, lag_matrices, 1)


@pytest.mark.parametrize(("causes", "effects"), [([3, 4], [0, 1, 2]), ([4], [1]), ([0, 3], [4, 1])])
def test_the_spectrum_is_the_papers_formula_on_the_exact_smaller_model(causes, effects):
    model = five_variables(1)
    exact, sigma = Projections(model), model.sigma.to_numpy()
    others = [i for i in range(5) if i not in causes]
    slopes, errors = exact.project(others, exact.cells(others, 1))
    smaller = slopes.reshape(len(others), -1, len(others)).swapaxes(0, 1)
    own, expected = [others.index(i) for i in effects], []
    for frequency in GRID:
        joint = np.linalg.inv(transfer(model.lag_matrices, frequency))
        through = (transfer(smaller, frequency) @ joint[others])[own] @ sigma[:, effects]
        intrinsic = through @ np.linalg.solve(sigma[np.ix_(effects, effects)], through.conj().T)
        expected.append(log_det(errors[np.ix_(own, own)]) - log_det(intrinsic))
    names = np.array(model.names)
    assert_close(
        cv.geweke(model, names[causes], names[effects], frequencies=GRID).spectrum["forward"],
        expected,
    )


@pytest.mark.parametrize(("a", "b", "c"), [(0.8, 0.9, 1.0), (0.3, -0.5, 0.2), (0.0, 0.999, 0.1)])
def test_a_bivariate_var1_matches_its_closed_form(a, b, c):
    found = feedback_of([[[a, c], [0, b]]], np.eye(2), [1], [0])
    total = 1 + b**2 + c**2
    assert found.measure[0] == pytest.approx(
        np.log((total + np.sqrt(total**2 - 4 * b**2)) / 2), 1e-10
    )
    assert_close(found.spectrum(GRID)[0], np.log1p(c**2 / (1 - 2 * b * np.cos(GRID) + b**2)))
    assert not feedback_of([[[a, c], [0, b]]], np.eye(2), [0], [1]).spectrum(GRID).any()


@given(st.integers(0, 1000))
def test_the_measures_add_up_and_the_spectrum_integrates(seed):
    found = cv.geweke(five_variables(seed), ["y1", "y2"], "y4", periods=(2, np.inf))
    parts = found.measures[["estimate", "integrated", "df"]]
    assert_close(parts.iloc[:3].sum(), parts.loc["total"], 1e-12)
    assert (found.spectrum[["forward", "backward"]] >= 0).all(axis=None)
    for way in ("forward", "backward"):
        assert found.invertible[way]
        mean = np.trapezoid(found.spectrum[way], found.spectrum.index) / np.pi
        assert [mean, found.averages[way].item()] == pytest.approx(
            [parts.at[way, "integrated"]] * 2, abs=1e-9
        )


def test_the_spectrum_falls_short_where_the_condition_fails():
    lags = np.array([[[0.2, -1.0], [0.0, 0.7]]])
    model = cv.var(simulated(lags, [[1, 0], [0.8, 0.6]], rows=500), 1)
    found = cv.geweke(model, "y2")
    # The root of the paper's G3(L): y2's own lag once y1's current error is regressed out.
    a, sigma = model.lag_matrices[0], model.sigma.to_numpy()
    root = a[1, 1] - sigma[0, 1] / sigma[0, 0] * a[0, 1]
    mean = np.trapezoid(found.spectrum["forward"], found.spectrum.index) / np.pi
    assert found.invertible == {"forward": False, "backward": True}
    assert found.measures.at["forward", "integrated"] - mean == pytest.approx(
        2 * np.log(root), 1e-8
    )
    assert root > 1.3
    assert any("Theorem 2" in note for note in found.notes)


@pytest.mark.parametrize("own_lag", [-0.3, 1.0])
def test_a_band_average_is_the_integral_over_the_band(own_lag):
    found = feedback_of(
        [[[0.2, -1.0], [0.3, own_lag]], [[0, 0.4], [0, -0.2]]], [[1, 0.8], [0.8, 1]], [1], [0]
    )
    assert found.invertible[0] == (own_lag < 0.5)
    area = integrate.quad(lambda x: found.spectrum(np.array([x]))[0, 0], 0.2, 1.1, epsabs=1e-12)[0]
    assert found.averages(np.array([[0.2, 1.1]]))[0, 0] == pytest.approx(area / 0.9, rel=1e-9)


def test_the_default_bands_follow_the_calendar():
    data = simulated()
    quarterly = cv.geweke(cv.var(data, 2), "rate")
    assert list(quarterly.averages.loc["business cycle"].iloc[:2]) == [6, 32]
    monthly = data.set_axis(pd.period_range("1990-01", periods=120, freq="M"))
    assert cv.geweke(cv.var(monthly, 2), "rate").averages.at["business cycle", "longest"] == 96
    undated = cv.var(data.reset_index(drop=True), 2)
    assert cv.geweke(undated, "rate", draws=5).averages.empty
    chosen = cv.geweke(undated, "rate", periods={"cycle": [32, 6]}).averages
    assert_close(chosen.iloc[0], quarterly.averages.loc["business cycle"])


def test_feedback_along_a_chain_vanishes_given_the_link():
    lags = np.array([[[0.5, 0, 0], [0.8, 0.3, 0], [0, 0.8, 0.3]]])
    data = simulated(lags, np.eye(3), rows=2000, names=list("xyz"))
    alone = cv.geweke(cv.var(data[["x", "z"]], 3), "x").measures.loc["forward"]
    given = cv.geweke(cv.var(data, 3), "x", "z")
    assert alone["lower"] > 0.15
    assert given.given == ["y"]
    assert given.measures.at["forward", "integrated"] < 0.005
    assert not feedback_of(lags, np.eye(3), [0], [2]).spectrum(GRID).any()


def weighted_regression(data, weights, effect, without=()):
    lagged = [data[name].shift(j) for name in data if name not in without for j in (1, 2, 3)]
    x = sm.add_constant(np.column_stack(lagged)[3:], prepend=False)
    return sm.WLS(data[effect].to_numpy()[3:], x, weights[3:]).fit()


def test_estimates_and_tests_are_those_of_weighted_regressions():
    data, weights = simulated(), np.where(np.arange(120) < 50, 0.275**2, 1.0)
    found = cv.geweke(cv.var(data, 3, weights=weights), "rate", "prices", frequencies=GRID)
    roots = []
    for way, cause, effect in (("forward", "rate", "prices"), ("backward", "prices", "rate")):
        full = weighted_regression(data, weights, effect)
        ratio = np.log(weighted_regression(data, weights, effect, [cause]).ssr / full.ssr)
        row = found.measures.loc[way]
        assert (row["estimate"], row["pvalue"]) == pytest.approx(
            (ratio, stats.chi2.sf(117 * ratio, 3))
        )
        excess = 117 * ratio - 2 / 3
        roots.append(np.sign(excess) * abs(excess) ** 0.5)
        for frequency, pvalue in found.spectrum[f"{way}_pvalue"].items():
            waves = [np.cos, np.sin] if 0 < frequency < np.pi else [np.cos]
            start = 3 * data.columns.get_loc(cause)
            contrast = np.zeros((len(waves), 10))
            contrast[:, start : start + 3] = [wave(frequency * np.arange(1, 4)) for wave in waves]
            assert pvalue == pytest.approx(full.f_test(contrast).pvalue, rel=1e-8)
    assert found.equal.pvalue == pytest.approx(2 * stats.norm.sf(abs(np.diff(roots)[0]) / 2**0.5))


@pytest.mark.parametrize("lags", [1, 2])
def test_with_two_lags_or_one_each_inner_frequency_has_the_granger_statistic(lags):
    model = cv.var(simulated(), lags)
    test = cv.granger(model, "rate")
    expected = stats.f.sf(test.statistic, 2 * lags, 2 * (model.nobs - 3 * lags - 1))
    found = cv.geweke(model, "rate", frequencies=[1e-6, 1, 3]).spectrum["forward_pvalue"]
    assert_close(found, [expected] * 3)


@given(st.floats(0, 0.3), st.integers(1, 40))
def test_an_interval_is_never_empty_and_weak_evidence_holds_zero(value, df):
    lower, upper = interval(Measure(value, df), 100, 0.95)
    assert lower <= upper
    assert upper >= 0
    assert lower <= 0 or 100 * value > df


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=3), st.permutations(range(3)))
def test_units_and_column_order_do_not_matter(powers, order):
    data = simulated()
    before, after = (
        cv.geweke(cv.var(each, 3), "rate", "output", frequencies=GRID[1:])
        for each in (data, (data * 10.0 ** np.array(powers)).iloc[:, order])
    )
    for name in ("measures", "spectrum"):
        np.testing.assert_allclose(
            getattr(after, name), getattr(before, name), rtol=1e-8, atol=1e-12
        )


def test_a_subset_model_has_no_feedback_where_it_excludes_the_cause():
    mask = np.ones((7, 3))
    mask[[2, 5], 0] = mask[3, 2] = 0
    model = cv.restrict(cv.var(simulated(), 2), mask=mask)
    found = cv.geweke(model, "rate", "output", draws=20, seed=0)
    assert list(found.measures.loc["forward"]) == [0, 0, 0, 1, 0, 0, 0, 0]
    assert not found.spectrum[["forward", "forward_upper"]].any(axis=None)
    assert (found.spectrum["forward_pvalue"] == 1).all()
    t = model.tvalues.loc["output.l1", "rate"]
    assert found.measures.at["backward", "estimate"] == pytest.approx(np.log1p(t**2 / (118 - 6)))
    assert_close(found.spectrum["backward_pvalue"], [model.pvalues.loc["output.l1", "rate"]] * 257)


def test_draws_agree_with_the_plain_replay_on_any_number_of_workers():
    model = cv.var(simulated(), 2)
    statistic = FeedbackStatistic(causes=[2], effects=[0], frequencies=GRID, ranges=GRID[None, 1:3])
    settings = settings_for(model.nobs, 12, bias_correct=False, seed=1)
    assert_close(
        *(bootstrap(model, statistic, settings, plain=way).values for way in (False, True))
    )
    one, three = (cv.geweke(model, "rate", draws=200, seed=1, workers=n) for n in (1, 3))
    assert one == three
    assert (one.spectrum["forward_lower"] < one.spectrum["forward_upper"]).all()


def test_a_model_without_a_filter_gives_nan_and_leaves_the_others_alone():
    hidden = np.array([[[0.5, 0, 0], [0, 0.5, 0], [0, 0, 1.5]], np.zeros((3, 3))])
    sigma = IMPACT @ IMPACT.T
    both = WithoutCauses(np.array([hidden, LAGS]), np.array([sigma] * 2), [2]).feedback([0]).measure
    assert np.isnan(both[0])
    assert both[1] == feedback_of(LAGS, sigma, [2], [0]).measure[0]


def test_a_note_explains_estimators_that_differ():
    data = simulated(np.array([[[0.8, 1.0], [0.0, 0.9]]]), np.eye(2), rows=1000)
    short, long = (cv.geweke(cv.var(data, lags), "y2").notes for lags in (1, 6))
    assert any("not a VAR of the same order" in note for note in short)
    assert not long


def test_roots_near_or_above_one_get_a_note_or_an_error():
    near, explosive = (
        simulated(np.array([[[root, 0.1], [0, 0.5]]]), np.eye(2), rows=rows)
        for root, rows in ((0.99, 2000), (1.04, 60))
    )
    assert any("near one" in note for note in cv.geweke(cv.var(near, 1), "y2").notes)
    with pytest.warns(cv.CausalVarWarning):
        model = cv.var(explosive, 1)
    with pytest.raises(cv.ModelError, match=f"explosive.*{model.roots[0]:.6f}"):
        cv.geweke(model, "y2")
    table = cv.causality_table(model)
    assert table.table["geweke"].isna().all()
    assert table.table["pvalue"].iloc[1] == pytest.approx(cv.granger(model, "y2").pvalue)
    assert any("missing" in note for note in table.notes)
    with pytest.raises(cv.ModelError, match="stable"):
        table.plot()


@pytest.mark.parametrize(
    "options",
    [
        {"frequencies": [0.5, 3.2]},
        {"frequencies": [-0.1]},
        {"frequencies": [np.nan]},
        {"frequencies": []},
        {"frequencies": "low"},
        {"periods": (1, 8)},
        {"periods": 6},
        {"periods": {"cycle": (6, 6)}},
        {"level": 90},
        {"bootstrap": "wild"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(cv.ModelError, match=next(iter(options))):
        cv.geweke(cv.var(simulated(), 1), "rate", **options)


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (lambda model: model, {}),
        (lambda model: model, {"extra_lags": 1}),
        (lambda model: model, {"cov": "hc1"}),
        (lambda model: cv.restrict(model, threshold=1.5, estimator="egls"), {}),
        (lambda model: cv.vecm(model, rank=3), {}),
    ],
)
def test_each_row_of_the_table_is_that_of_the_single_verbs(make, options):
    model = make(cv.var(simulated(), 2))
    table = cv.causality_table(model, **options).table
    assert len(table) == 6
    for row in table.itertuples():
        found = cv.geweke(model, row.cause, row.effect, frequencies=[0])
        single = [*found.measures.iloc[0, :2], found.averages.at["business cycle", "forward"]]
        assert [row.geweke, row.integrated, row.business_cycle] == pytest.approx(single)
        if row.df:
            test = cv.granger(model, row.cause, row.effect, **options)
            assert [row.statistic, row.df, row.df2, row.pvalue] == pytest.approx(
                [test.statistic, *test.df, test.pvalue]
            )


def test_the_plot_is_by_period_and_marks_only_significant_frequencies():
    found = cv.geweke(cv.var(simulated(rows=300), 3), "rate", "output")
    panel = chart_of(found).panels[0]
    dots = np.concatenate([mark.x for mark in panel.marks if isinstance(mark, Points)])
    assert "quarters" in panel.x_label
    assert panel.x_ticks[np.pi / 2] == "4"
    assert 0 < found.spectrum["forward_pvalue"].loc[dots].max() < 0.1


def test_results_print_draw_and_survive_saving(tmp_path):
    model = cv.var(simulated(names=["const", "$x_1$", "Δπ 物価"]), 2)
    undated = cv.var(simulated().to_numpy(), 1)
    for result in (
        cv.geweke(model, "const", draws=9),
        cv.causality_table(model),
        cv.geweke(undated, "y1"),
    ):
        cv.save(result, tmp_path / "saved.json")
        assert cv.load(tmp_path / "saved.json") == result
        assert "tabular" in result.to_latex()
        assert "feedback" in repr(result)
        assert result.plot().axes


def test_an_equation_without_regressors_has_no_feedback():
    mask = np.ones((7, 3))
    mask[:, 0] = 0
    model = cv.restrict(cv.var(simulated(mean=0.0), 2), mask=mask)
    assert list(cv.geweke(model, "rate").measures["df"]) == [2, 4, 2, 8]
    assert cv.granger(model, "rate", cov="hc3").statistic == pytest.approx(
        cv.granger(model, "rate", "prices", cov="hc3").statistic
    )


def test_the_bands_of_a_measure_allow_for_its_bias():
    data = simulated(np.zeros((1, 3, 3)), np.eye(3), rows=300)
    found = cv.geweke(cv.var(data, 6), "rate", draws=200, seed=0).measures
    assert not found["integrated_lower"].iloc[:2].any()
    assert (found["integrated"].iloc[:2] > 0.02).all()
