import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from blank_figures import blank_figures  # noqa: F401
from causalvar.cli.main import main
from causalvar.cli.options import as_flags
from support import simulated

pytestmark = pytest.mark.usefixtures("blank_figures")

DATA = simulated(names=["Real GDP", "Korea, Rep.", "rate"], mean=50)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*arguments, data=DATA):
        data.to_csv("data.csv", index_label="date")
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        return stop.value.code, *capsys.readouterr()

    return command


def test_analyze_passes_every_option_on(run, tmp_path):
    status, out, _ = run(
        "analyze", "data.csv", "--columns", "realgdp,korea, rep.", "--exog", "RATE",
        "--log", "real gdp",
        "--diff", "all", "--from", "1991", "--to", "2018Q2", "--lags", "1", "--trend", "both",
        "--tiers", "Korea, Rep. < Real GDP", "--horizon", "3", "--draws", "9", "--level", "0.9",
        "--workers", "1", "--out", "here",
    )  # fmt: skip
    assert status == 0
    assert out.endswith(f"Report: {tmp_path / 'here' / 'report.html'}\n")
    data = cv.transform(cv.read("data.csv"), log="Real GDP", diff="all", start="1991", end="2018Q2")
    model = cv.var(data.iloc[:, :2], 1, trend="both", exog=data[["rate"]])
    found = cv.discover(model, tiers=[["Korea, Rep."], ["Real GDP"]])
    expected = cv.irf(found, 3, draws=9, level=0.9, seed=0)
    np.testing.assert_array_equal(cv.load("here/study.json").responses.upper, expected.upper)


def with_hole(data):
    data = data.copy()
    data.iloc[50, 2] = np.nan
    return data


@pytest.mark.parametrize(
    ("arguments", "data", "words"),
    [
        (["absent.csv"], DATA, ["absent.csv"]),
        (["data.csv"], with_hole(DATA), ["'rate'", "2002Q3"]),
        (["data.csv"], DATA.assign(peg=1.0), ["'peg'"]),
        (
            ["data.csv"],
            DATA.assign(gap=DATA["rate"] - DATA["Real GDP"]),
            ["'gap'", "'rate'", "'Real GDP'"],
        ),
        (["data.csv", "--lags", "4"], DATA.iloc[:16], ["too few rows", "16"]),
        (["data.csv", "--columns", "rat"], DATA, ["--columns", "Did you mean 'rate'"]),
        (["data.csv", "--identify", "volatility"], DATA, ["--break"]),
        (["data.csv", "--break", "1900Q1"], DATA, ["1900Q1"]),
        (["data.csv", "--level", "95"], DATA, ["--level", "0.95"]),
        (["data.csv", "--rank", "7"], DATA, ["rank", "7"]),
        (["data.csv", "--out", "data.csv"], DATA, ["--out", "a file"]),
    ],
)
def test_bad_input_gets_one_plain_message_and_status_2(run, tmp_path, arguments, data, words):
    status, out, error = run("analyze", *arguments, data=data)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert all(word in error for word in words), error
    assert not (tmp_path / "causalvar-report").exists()


def test_read_prints_the_table_with_every_digit(run):
    status, out, error = run("read", "data.csv", data=DATA.iloc[::-1])
    table = pd.read_csv(io.StringIO(out), index_col="date", float_precision="round_trip")
    assert (status, table.index[0]) == (0, "1990Q1")
    np.testing.assert_array_equal(table, DATA)
    assert error.startswith("Note:")


def test_options_in_messages_become_flags_but_names_do_not():
    message = "use frequency='monthly', dayfirst=False or start= for 'rank=1'"
    assert as_flags("time_effects=True, lags=5") == "--time-effects --lags 5"
    assert as_flags(message) == "use --frequency monthly, --no-dayfirst or --from for 'rank=1'"


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("from causalvar.cli.main import app", {"numpy", "pandas"}),
        (
            "import causalvar; causalvar.var; causalvar.irf",
            {"matplotlib", "statsmodels", "rpy2", "numba"},
        ),
        ("import causalvar_r", {"rpy2", "matplotlib", "statsmodels"}),
    ],
)
def test_nothing_heavy_is_imported_before_it_is_needed(code, absent):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    assert not absent & set(
        subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    )


@pytest.mark.r
def test_doctor_finds_r_and_vars(run):
    status, out, _ = run("doctor")
    assert status == 0
    assert "missing" not in out
    assert "R package vars" in out
