"""Threads, memory, large files and other code pages."""

import json
import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import causalvar as cv
from causalvar.core import limits
from causalvar.core.errors import collected_warnings, library_warnings, warn
from support import simulated


def shell(code, *arguments, **environment):
    run = f"{code}\nfrom causalvar.cli.main import main; main()"
    command = [sys.executable, "-c", run, *map(str, arguments)]
    return subprocess.run(command, env=os.environ | environment, capture_output=True)


def test_warnings_held_in_one_thread_still_reach_the_others():
    inside, leave = threading.Event(), threading.Event()

    def hold():
        with collected_warnings() as held, library_warnings("ignore"):
            warn("held")
            warnings.warn("ignored", stacklevel=1)
            inside.set()
            leave.wait()
        return held

    with (
        warnings.catch_warnings(record=True, action="always") as seen,
        ThreadPoolExecutor() as pool,
    ):
        holding = pool.submit(hold)
        inside.wait()
        warn("heard")
        leave.set()
        assert holding.result() == ["held"]
        warn("heard again")
    assert [str(each.message) for each in seen] == ["heard", "heard again"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_call_that_cannot_fit_is_refused_with_status_2(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30,) * 2)"
    arguments = ["--identify", "cholesky", "--lags", 1, "--draws", 900_000, "--out", tmp_path]
    done = shell(limit, "analyze", *arguments)
    assert done.returncode == 2
    assert b"must be in memory at once" in done.stderr


def test_a_table_keeps_its_names_under_another_code_page(tmp_path):
    simulated(names=["Δπ", "物価", "é"]).to_csv(tmp_path / "data.csv", encoding="utf-8")
    done = shell("", "read", tmp_path / "data.csv", PYTHONIOENCODING="cp1252")
    assert done.stdout.decode().startswith("date,Δπ,物価,é")


def test_what_could_not_be_loaded_is_not_written(tmp_path, monkeypatch):
    responses = cv.irf(cv.var(simulated(), 1), draws=50, keep_draws=True)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    with pytest.raises(cv.DataError, match="keep_draws"):
        cv.save(responses, tmp_path / "large.json")
    assert not list(tmp_path.iterdir())


def test_a_large_sample_is_stored_once(tmp_path):
    data = simulated(rows=2000).reset_index(drop=True)
    model = cv.svar(cv.var(data, 1))
    cv.save(model, tmp_path / "model.json")
    text = (tmp_path / "model.json").read_text()
    assert text.count(repr(float(data.iloc[0, 0]))) == 1
    assert json.loads(text)["version"] == 2
    assert cv.load(tmp_path / "model.json") == model
