import numpy as np
import pytest
from statsmodels.tsa.api import VAR

import causalvar as cv
from support import assert_close, simulated

DATA = simulated()


@pytest.fixture(scope="module")
def model():
    return cv.var(DATA, 2)


def test_responses_and_shares_equal_statsmodels(model):
    oracle = VAR(DATA).fit(2)
    assert_close(cv.irf(model, 8, draws=0).point, oracle.irf(8).orth_irfs, 1e-11)
    assert_close(cv.irf(model, 8, draws=0, orthogonal=False).point, oracle.irf(8).irfs, 1e-11)
    assert_close(
        cv.irf(model, 8, draws=0, cumulative=True).point, oracle.irf(8).orth_cum_effects, 1e-11
    )
    assert_close(cv.fevd(model, 8).point, oracle.fevd(8).decomp.transpose(1, 0, 2), 1e-11)


def test_a_known_process_has_its_closed_form():
    a, impact = np.array([[0.5, 0.1], [0.2, 0.3]]), np.array([[1, 0], [0.5, 2]])
    result = cv.irf(cv.var_process(a, impact=impact), 3)
    assert_close(result.point[3], a @ a @ a @ impact, 1e-14)
    assert result.lower is None


def test_only_the_named_variables_are_cumulated_and_inside_each_draw(model):
    plain, summed = (
        cv.irf(model, 5, draws=40, seed=1, keep_draws=True, cumulative=c) for c in (False, "rate")
    )
    assert_close(summed.upper[:, :2], plain.upper[:, :2])
    assert_close(
        summed.upper[:, 2], np.quantile(plain.draws[:, :, 2].cumsum(axis=1), 0.975, axis=0)
    )


def test_a_shock_of_a_given_size_has_that_size_in_every_draw(model):
    result = cv.irf(model, 2, draws=30, size=0.25)
    for values in (result.point, result.lower, result.upper):
        assert (np.diag(values[0]) == 0.25).all()


def test_several_levels_come_from_one_run(model):
    both = cv.irf(model, 3, draws=99, level=[0.9, 0.68], seed=4)
    assert_close(both.bands[0.68][1], cv.irf(model, 3, draws=99, level=0.68, seed=4).upper)
    assert both.lower is both.bands[0.9][0]
    row = both.to_frame(shock="output", response="rate").iloc[2]
    assert (row["horizon"], row["point"]) == (2, both.point[2, 2, 0])
    assert row["upper_68"] == both.bands[0.68][1][2, 2, 0]


def test_bands_of_shares_stay_between_zero_and_one(model):
    result = cv.fevd(model, 6, draws=99, interval="hall", seed=0)
    assert result.lower.min() == 0
    assert result.upper.max() == 1
    assert result.to_frame()["horizon"].min() == 1


def test_an_assumed_order_is_noted(model):
    assert "assumed" in " ".join(cv.irf(model, draws=0).notes)
    assert "assumed" not in " ".join(cv.irf(model, draws=0, orthogonal=False).notes)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"level": 95}, "write 0.95"),
        ({"draws": 10**7}, "limit"),
        ({"horizon": 10**6}, "limit"),
        ({"horizon": 9999, "draws": 10**6}, "limit"),
        ({"cumulative": ["Rate"]}, "Did you mean 'rate'"),
        ({"indices": [[0, 1]]}, "118 columns"),
        ({"indices": np.full((1, 118), 118)}, "118 residual rows"),
        ({"seed": 2**31}, "seed"),
        ({"workers": 0}, "workers"),
        ({"bootstrap": "pairs"}, "'residual', 'wild', 'block' or 'dates'"),
    ],
)
def test_a_bad_argument_is_named(model, options, words):
    with pytest.raises(cv.ModelError, match=words):
        cv.irf(model, **options)


def test_data_in_place_of_a_model_says_how_to_fit_one():
    with pytest.raises(cv.ModelError, match=r"cv\.var"):
        cv.irf(DATA)


def test_a_plot_draws_the_chosen_response_and_its_overlay(model):
    result, other = cv.irf(model, 5, draws=20), cv.irf(cv.var(DATA.iloc[:, ::-1], 1), 5, draws=0)
    figure = result.plot(
        shock="rate", response="output", labels={"output": "GDP"}, beside={"other": other}
    )
    (axes,) = figure.axes
    assert "GDP" in axes.get_title()
    np.testing.assert_array_equal(axes.lines[-2].get_ydata(), result.point[:, 0, 2])
    np.testing.assert_array_equal(axes.lines[-1].get_ydata(), other.point[:, 2, 0])


def test_latex_has_the_chosen_horizons_and_digits(model):
    result = cv.irf(model, 8, draws=20, seed=0)
    text = result.to_latex(horizons=[0, 8], digits=2, shock="output")
    assert f"0 & {result.point[0, 0, 0]:.2f} &" in text
    assert f"({result.lower[0, 0, 0]:.2f}, {result.upper[0, 0, 0]:.2f})" in text
    assert "\n4 &" not in text
