"""The pictures of Monte Carlo experiments."""

import numpy as np
import pytest

import causalvar as cv
from causalvar.present.chart import chart_of


def experiment(lags, **options):
    truth = cv.var_process([[0.6, 0.0], [30.0, 0.5]], impact=[[1.0, 0.0], [50.0, 100.0]])
    like = cv.var(cv.simulate(truth, 60, seed=1), lags)
    return cv.monte_carlo(truth, like, nobs=50, draws=20, horizon=4, seed=1, workers=1, **options)


@pytest.mark.parametrize("orthogonal", [True, False])
def test_each_curve_of_errors_averages_to_its_entry_in_the_table(orthogonal):
    small, large = (experiment(lags, orthogonal=orthogonal) for lags in (1, 3))
    for measure in ("bias2", "variance", "mse"):
        (panel,) = chart_of(small, measure=measure, beside={"large": large}).panels
        means = [line.y.mean() for line in panel.marks[1:]]
        assert means == pytest.approx([run.errors.at["recipe", measure] for run in (small, large)])
    (panel,) = chart_of(small, measure="mse", shock="y1", response="y2").panels
    np.testing.assert_array_equal(panel.marks[1].y, small.mse[:, 1, 0])


def test_experiments_on_other_responses_are_not_overlaid():
    with pytest.raises(cv.ModelError, match="other true responses"):
        chart_of(experiment(1), beside={"reduced": experiment(1, orthogonal=False)})
