"""Figures and tables in the forms that a paper needs."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.present.chart import Band, Line, chart_of
from support import assert_close, simulated

DATA = simulated()
MODEL = cv.var(DATA, 2)
RESPONSES = cv.irf(MODEL, 6, draws=50, seed=1)


def lines(panel):
    return [mark for mark in panel.marks if isinstance(mark, Line)]


def test_a_plot_draws_into_the_users_axes_or_figure():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert RESPONSES.plot(shock="rate", response="output", ax=right) is figure
    assert not left.lines
    assert_close(right.lines[-1].get_ydata(), RESPONSES.point[:, 0, 2])
    assert right.get_xlabel() == "quarters"
    cv.svar(MODEL).plot(ax=left)
    assert left.patches
    assert len(RESPONSES.plot(figure=Figure().subfigures(1, 2)[0]).axes) == 9
    with pytest.raises(cv.ModelError, match="3 panels"):
        RESPONSES.plot(shock="rate", ax=left)


def test_labels_reach_shocks_titles_and_tables():
    named = cv.name_shocks(cv.svar(MODEL), {"rate": "policy"})
    responses = cv.irf(named, 2, draws=0, cumulative="output", size={"policy": 1})
    labels = {"policy": "Tightening", "output": "GDP & co"}
    chart = chart_of(responses, shock="policy", labels=labels)
    assert chart.panels[0].title == "Tightening shock on GDP & co"
    assert "(Tightening)" in chart.title
    assert chart.title.endswith("for GDP & co")
    for text in (responses.to_latex(labels=labels), MODEL.to_latex(labels={"output": "GDP & co"})):
        assert r"GDP \& co" in text


def test_an_overlay_may_have_fewer_variables_and_leave_its_bands_out():
    small = {"small": cv.irf(cv.var(DATA[["output", "rate"]], 2), 6, draws=20, seed=1)}
    counts = [
        [
            len(lines(panel))
            for panel in chart_of(RESPONSES, shock="rate", beside=small, **more).panels
        ]
        for more in ({}, {"beside_bands": False})
    ]
    assert counts == [[4, 1, 4], [2, 1, 2]]


@pytest.mark.parametrize(
    ("other", "words"), [({"size": 1}, "size"), ({"cumulative": True}, "cumulated")]
)
def test_unlike_overlays_warn(other, words):
    with pytest.warns(cv.CausalVarWarning, match=words):
        chart_of(RESPONSES, beside={"other": cv.irf(MODEL, 6, draws=0, **other)})


def test_the_corrected_estimate_undoes_the_bias_of_an_autoregression():
    model = cv.var(simulated([[[0.8]]], [[1.0]], rows=100), 1)
    responses, root = cv.irf(model, 1, size=1, seed=1), model.lag_matrices.item()
    # Kendall's bias is -(1 + 3 root) / T.
    assert responses.corrected[1].item() == pytest.approx(root + (1 + 3 * root) / 99, abs=0.008)
    assert_close(
        lines(chart_of(responses, corrected=True).panels[0])[0].y, responses.corrected.ravel()
    )


def test_shares_in_percent_come_with_the_forecasts_standard_error():
    shares, peer = cv.fevd(MODEL, 4), VAR(DATA.to_numpy()).fit(2)
    stderr = np.sqrt(np.diagonal(peer.mse(4), axis1=1, axis2=2))
    assert_close(shares.stderr, stderr)
    row = f"4 & {stderr[3, 2]:.3f} & {100 * peer.fevd(4).decomp[2, 3, 0]:.1f} &"
    assert row in shares.to_latex(percent=True, response="rate")


def test_history_splits_by_shock_and_by_exogenous_column():
    pulse = DATA[["rate"]].rename(columns={"rate": "pulse"}) * 0
    pulse.iloc[10] = 1
    history = cv.historical_decomposition(cv.var(DATA, 2, exog=pulse))
    peer = VAR(DATA.to_numpy(), pulse.to_numpy()).fit(2)
    assert_close(history.exog["pulse"][8:13], peer.ma_rep(4) @ peer.params[1])
    titles = [
        panel.title for panel in chart_of(history, response="rate", split=True, exog=True).panels
    ]
    assert titles[2:] == ["rate shock in rate", "pulse in rate"]


def test_history_restarts_after_a_gap_and_its_plot_leaves_the_gap_empty():
    model = cv.svar(cv.var(DATA, 2, exclude="2000Q1..2000Q4"))
    history, first = cv.historical_decomposition(model), 38
    assert str(history.baseline.index[first]) == "2001Q3"
    assert_close(history.contributions[first], model.impact * model.shocks.iloc[first])
    areas = [mark for mark in chart_of(history).panels[0].marks if isinstance(mark, Band)]
    assert np.flatnonzero(np.isnan(areas[0].upper)).tolist() == [first]


def test_a_table_says_how_its_bands_were_made_and_percent_keeps_them():
    assert "50 residual bootstrap draws" in " ".join(RESPONSES.to_latex().split())
    shares = cv.fevd(MODEL, 4, draws=50, seed=1)
    cell = [100 * part[3, 0, 1] for part in (shares.point, shares.lower, shares.upper)]
    assert "{:.1f} ({:.1f}, {:.1f})".format(*cell) in shares.to_latex(percent=True)
