"""Directions, bands of frequencies and rolling windows of connectedness."""

import dataclasses
import subprocess

import numpy as np
import pytest
from scipy import integrate
from statsmodels.tsa.api import VAR

import causalvar as cv
from causalvar.core import storage
from causalvar.present.chart import chart_of
from comparisons.speed.over_time import peer_total, series
from support import assert_close, simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

DATA = simulated()
MODEL = cv.var(DATA, 2)
SPLIT = cv.connectedness(MODEL, 40, periods=(6, 32))


def test_directions_are_the_tables_margins():
    table = SPLIT.table
    assert SPLIT.given["rate"] == pytest.approx(table["rate"].drop("rate").sum())
    assert_close(SPLIT.received, 100 - np.diag(table))
    assert_close(SPLIT.given - SPLIT.received, SPLIT.net)
    assert_close(SPLIT.pairwise.sum(), SPLIT.net)


def test_a_band_is_the_spectrums_integral_and_bands_add_up():
    fit = VAR(DATA.to_numpy()).fit(2)
    paths = fit.ma_rep(39) @ fit.sigma_u / np.sqrt(np.diag(fit.sigma_u))

    def spectrum(at):
        return np.abs(np.tensordot(np.exp(-1j * at * np.arange(40)), paths, 1)) ** 2 / np.pi

    part = integrate.quad_vec(spectrum, 2 * np.pi / 32, 2 * np.pi / 6)[0]
    assert SPLIT.bands.labels == ["6 to 32", "2 to 6", "32 to inf"]
    assert_close(SPLIT.bands["6 to 32"].table, 100 * part / (paths**2).sum(axis=(0, 2))[:, None])
    for name in ("table", "total", "net", "given", "received"):
        assert_close(
            sum(getattr(each, name) for each in SPLIT.bands.values()), getattr(SPLIT, name)
        )
    everything = cv.connectedness(MODEL, 40, periods=(2, np.inf)).bands.values()[0]
    assert_close(everything.total_range, SPLIT.total_range)
    assert storage.from_json(storage.to_json(SPLIT)) == SPLIT


def test_bands_may_not_overlap_and_few_steps_get_a_note():
    with pytest.raises(cv.ModelError, match="overlap from 6 to 8"):
        cv.connectedness(MODEL, periods={"short": (2, 8), "long": (6, 32)})
    assert "steps=96" in cv.connectedness(MODEL, periods=(6, 32)).notes[-1]
    assert not cv.connectedness(MODEL, 96, periods=(6, 32)).notes


def test_rolling_windows_are_those_of_statsmodels():
    data = series(260, 4)
    result = cv.connectedness(cv.over_time(cv.var(data, 4), window=200))
    expected = [peer_total(data.to_numpy()[first : first + 200]) for first in range(61)]
    assert_close([each.total for each in result.values()], expected)
    assert_close(result.to_frame().query("measure == 'total'")["point"], expected)
    loaded, last = storage.from_json(storage.to_json(result)), cv.var(data[60:], 4)
    assert_close(loaded[data.index[-1]].least, cv.connectedness(last).least)


def test_among_many_series_the_range_waits_until_it_is_asked_for():
    result = cv.connectedness(cv.var(series(200, 14), 1))
    loaded = storage.from_json(storage.to_json(result))
    repr(result), chart_of(result)
    assert "ends" not in vars(result._range) | vars(loaded._range)
    assert loaded.total_range == result.total_range
    assert result.total_range[0] < result.total_range[1] < result.total


def test_too_many_steps_are_refused_before_any_work():
    with pytest.raises(cv.ModelError, match="numbers in the result"):
        cv.connectedness(cv.var(series(400, 120), 1), 10_000)


def test_the_networks_arrows_run_from_giver_to_receiver():
    diagram = chart_of(SPLIT, network=True)
    assert len(diagram.edges) == 3
    for edge in diagram.edges:
        giver, receiver = diagram.nodes[edge.start].label, diagram.nodes[edge.end].label
        assert SPLIT.table.loc[receiver, giver] > SPLIT.table.loc[giver, receiver]


@pytest.mark.r
def test_r_agrees_and_sees_a_small_error():
    from causalvar_r import crosscheck

    assert crosscheck(SPLIT).verdict == "passed"
    assert (
        crosscheck(dataclasses.replace(SPLIT, table=SPLIT.table * (1 + 1e-5))).verdict == "failed"
    )


@pytest.mark.r
def test_from_r_many_dates_are_a_list_that_is_filled_on_use(tmp_path):
    cv.save(MODEL, tmp_path / "model.json")
    code = """
    library(causalvar)
    models <- cv_over_time(cv_load("model.json"), window = 90)
    rolling <- cv_connectedness(models)
    stopifnot(length(rolling) == 31, inherits(models[["2015Q1"]], "cv_model"))
    stopifnot(rolling[[31]]$total == rolling$`2019Q4`$total, nrow(as.data.frame(rolling)) == 403)
    pdf(NULL); plot(rolling); plot(rolling[[1]], network = TRUE)
    plot(cv_irf(models, 4, draws = 0), heatmap = TRUE)
    cat(format(sapply(rolling, function(x) x$total), digits = 15))
    """
    done = subprocess.run(["Rscript", "-e", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    expected = [peer_total(DATA.to_numpy()[first : first + 90], 2) for first in range(31)]
    assert_close([*map(float, done.stdout.split())], expected)
