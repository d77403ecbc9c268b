"""Ctrl-C ends long work, and leaves no thread drawing."""

import signal
import threading

import numpy as np
import pytest

import causalvar as cv
from causalvar.kernels.compile import kernel
from causalvar.resampling.bootstrap import BootstrapSampler
from support import simulated


@pytest.mark.parametrize("workers", [1, 3])
def test_ctrl_c_stops_a_bootstrap_after_the_tasks_in_hand(workers, monkeypatch):
    model, run, started = cv.var(simulated(), 2), BootstrapSampler.__call__, []
    earlier = set(threading.enumerate())

    def counted(job, first, count):
        started.append(count)
        if first == 0:
            signal.raise_signal(signal.SIGINT)
        return run(job, first, count)

    monkeypatch.setattr(BootstrapSampler, "__call__", counted)
    # A shell starts background jobs with this signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            cv.irf(model, 2, draws=1_000_000, bias_correct=False, workers=workers)
    finally:
        signal.signal(signal.SIGINT, handler)
    for thread in set(threading.enumerate()) - earlier:
        thread.join(timeout=60)
        assert not thread.is_alive()
    assert len(started) <= 2 * workers
    assert sum(started) < 50_000


@kernel
def _two_arrays(steps):
    total = 0.0
    for step in range(steps):
        total += np.sin(step)
    return np.full(1, total), np.zeros(1)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_ctrl_c_during_a_kernel_is_not_turned_into_another_error():
    _two_arrays(1)
    handler = signal.signal(signal.SIGPROF, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_PROF, 0.01)
        with pytest.raises(KeyboardInterrupt):
            [_two_arrays(5_000_000) for _ in range(100)]
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)
