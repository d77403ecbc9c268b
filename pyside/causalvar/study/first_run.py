"""Compiling a study's kernels on every core, the very first time.

numba compiles on one thread. So other interpreters each run a share of a tiny study, which fills
the cache on disk. They are fresh processes that import nothing of the user's, and whatever one of
them fails to do is compiled when it is needed.
"""

import contextlib
import gc
import importlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import causalvar as cv
from causalvar.core.errors import collected_warnings
from causalvar.core.progress import bar, remark


class _Task(NamedTuple):
    """About how long some work compiles for, the kernel that it comes to last, and the work."""

    seconds: float
    kernel: str
    work: Callable[[Any], Any]


def _draws(model: Any) -> None:
    cv.irf(model, 1, draws=2, seed=0, workers=1)


def _structures(model: Any) -> None:
    cv.check_structure(cv.svar(model))
    cv.chains(model)
    cv.discover(model, "graph")
    _draws(cv.restrict(model))


def _reductions(model: Any) -> None:
    from causalvar.discovery.reduction.search import kept_cells, reduce_moments
    from causalvar.discovery.reduction.strategy import levels_for

    design = cv.gets(model)._fit.design
    keep, levels = kept_cells(design, None), levels_for("conservative")
    reduce_moments(design, design.moments()[None], design.shift, model._fit.free, keep, levels)


def _orders(model: Any) -> None:
    from causalvar.discovery.orders.best_order import explore
    from causalvar.discovery.orders.shape_score import ShapeScorer
    from causalvar.discovery.orders.sparsity_score import sparsity_of

    for score in (sparsity_of(model._fit), ShapeScorer(model._fit.weighted_resid[None])):
        lattice, families = explore(score, np.zeros((3, 3), bool))
        lattice.cheapest(families, np.arange(3))


_TASKS = {
    "reductions": _Task(16, "multipath.search", _reductions),
    "evidence": _Task(8, "shared_regressors.shared_evidence", lambda model: cv.weigh(model)),
    "draws": _Task(5, "stability.correct_bias", _draws),
    "orders": _Task(5, "student.student_scores", _orders),
    "structures": _Task(5, "least_squares.solve_subsets", _structures),
}


def compile_ahead(unused: set[str], cores: int, progress: bool | None) -> None:
    """Do the tasks whose kernels are not in the cache, except those that go unused."""
    if cores < 2 or not Path(sys.executable or "").name.lower().startswith("python"):
        return
    names = [name for name, task in _TASKS.items() if name not in unused and not _is_done(task)]
    if len(names) < 2:
        return
    shares: list[list[str]] = [[] for _ in range(min(cores, len(names)))]
    for name in names:
        min(shares, key=_seconds).append(name)
    own, *others = sorted(shares, key=_seconds, reverse=True)
    with contextlib.ExitStack() as stack, bar(_seconds(own) + 1, progress, "compiling") as advance:
        helpers = []
        with contextlib.suppress(OSError):
            for share in others:
                helpers.append(stack.enter_context(_started(share)))
                stack.callback(helpers[-1].kill)
        for name in own:
            with advance.step(_TASKS[name].seconds):
                _do(name)
        while any(helper.poll() is None for helper in helpers):
            remark("")
            time.sleep(0.05)


def _seconds(names: list[str]) -> float:
    return sum(_TASKS[name].seconds for name in names)


def _is_done(task: _Task) -> bool:
    from causalvar.kernels.waiting import is_cached

    module, name = task.kernel.split(".")
    return is_cached(getattr(importlib.import_module(f"causalvar.kernels.{module}"), name))


def _started(names: list[str]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, *names],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _do(name: str) -> None:
    with collected_warnings():
        _TASKS[name].work(cv.var(np.random.default_rng(0).standard_t(5, (60, 3)), 2))


if __name__ == "__main__":
    gc.disable()
    for each in sys.argv[1:]:
        _do(each)
    gc.freeze()
