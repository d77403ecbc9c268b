"""Long work says how far it has come, and searches use the cores without changing a number."""

import io
import itertools
import re
import sys

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import causalvar as cv
from causalvar.core import progress, workers
from causalvar.discovery.evidence import posterior, sparse
from causalvar.discovery.reduction import search
from causalvar.discovery.reduction.misspecification import Guards
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
DATA = simulated(seed=7)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def slow(monkeypatch):
    """A clock on which everything takes seconds."""
    clock = type("Clock", (), {"time": staticmethod(itertools.count(0.0, 2.0).__next__)})
    monkeypatch.setattr(progress, "time", clock)
    posterior._posterior.cache_clear()


def shown(work, stream, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream)
    work()
    return stream.getvalue()


@pytest.mark.parametrize(
    ("label", "work"),
    [
        ("fitting", lambda m: cv.var(DATA, 2)),
        ("weighing", cv.weigh),
        ("search", cv.discover),
        ("search", lambda m: cv.discover(m, "graph")),
        ("chains", lambda m: cv.discover(m, "chain")),
        ("reduction", cv.gets),
        ("system search", lambda m: cv.gets(m, system=True)),
        ("independent shocks", lambda m: cv.svar(m, independent=True)),
        ("hyperparameters", lambda m: cv.bvar(DATA, 1)),
        ("projections", lambda m: cv.local_projections(DATA, "rate", horizon=2)),
        ("draws", lambda m: cv.irf(m, 2, draws=40)),
    ],
)
def test_slow_work_shows_a_bar_with_the_time_left(label, work, slow, monkeypatch):
    model = cv.var(DATA, 1)
    assert re.search(rf"{label}: +\d+%.* left", shown(lambda: work(model), Terminal(), monkeypatch))


def test_a_file_gets_no_bar_and_neither_does_quick_work(slow, monkeypatch):
    assert shown(lambda: cv.var(DATA, 1), io.StringIO(), monkeypatch) == ""
    monkeypatch.setattr(progress.time, "time", lambda: 0.0)
    assert shown(lambda: cv.var(DATA, 1), Terminal(), monkeypatch) == ""


def test_an_inner_bar_fills_the_outer_ones_step():
    shares = []
    progress._open.bar = outer = progress.Bar(4, lambda share, _: shares.append(share))
    try:
        with outer.step(2), progress.bar(10, None, "inner") as inner:
            inner(5)
    finally:
        progress._open.bar = None
    assert shares == [0, 0.25, 0.5]


def test_a_slow_search_in_draws_points_to_the_quick_one(slow, monkeypatch):
    found = cv.discover(cv.var(DATA, 20))
    monkeypatch.setattr(progress, "_SLOW", 0)
    draw = lambda: cv.irf(found, 1, draws=30, bias_correct=False, workers=1)  # noqa: E731
    monkeypatch.setattr(workers, "_TASK_SECONDS", 1e-6)
    monkeypatch.setattr("tqdm.std.time", itertools.count(0.0, 2.0).__next__)
    assert "reselect='quick'" in shown(draw, Terminal(), monkeypatch)


def test_threads_change_no_search(monkeypatch):
    model = cv.var(DATA, 3)
    alone = cv.gets(model), cv.weigh(model)
    monkeypatch.setattr(search, "_MANY_REGRESSORS", 0)
    monkeypatch.setattr(sparse, "_CELLS_PER_CALL", 500)
    posterior._posterior.cache_clear()
    with workers.threads_at_most(3):
        assert (cv.gets(model), cv.weigh(model)) == alone


def test_ctrl_c_during_a_diagnosis_leaves_the_compiled_search(monkeypatch):
    own = Guards.pvalues

    def interrupted(self, active, target, tests=None):
        if tests is not None:
            raise KeyboardInterrupt
        return own(self, active, target)

    monkeypatch.setattr(Guards, "pvalues", interrupted)
    with pytest.raises(KeyboardInterrupt):
        cv.gets(cv.var(DATA, 3))


def test_blas_gets_its_threads_back_whichever_block_ends_first():
    def threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    np.linalg.inv(np.eye(2))
    with threadpool_limits(2, "blas"):
        before, first, second = threads(), workers.one_blas_thread(), workers.one_blas_thread()
        first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
        assert 1 in threads()
        second.__exit__(None, None, None)
        assert threads() == before
