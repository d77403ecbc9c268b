"""Spreading draws over threads or a Dask cluster, with a progress bar and a prompt Ctrl-C."""

import contextlib
import contextvars
import functools
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from threadpoolctl import ThreadpoolController

from causalvar.core import limits
from causalvar.core.arguments import whole
from causalvar.core.cluster import Cluster, is_client
from causalvar.core.errors import ModelError
from causalvar.core.progress import bar, keep_ticking
from causalvar.core.types import Workers

# Long enough to hide the cost of handing out a task, short enough for Ctrl-C to feel prompt.
_TASK_SECONDS = 0.2
_FEWEST_AT_THE_END, _SHORTEST_SECONDS = 8, 0.02

# How many threads a search may use, where the verb around it has settled that.
_THREADS: contextvars.ContextVar[int | None] = contextvars.ContextVar("threads", default=None)
_blas_lock = threading.Lock()
_blas_limits: list[Any] = []


class Job(Protocol):
    """A record that computes any run of draws, with numbers that do not depend on the run."""

    def __call__(self, first: int, count: int) -> Any:
        """The outcome of draws ``first`` to ``first + count - 1``."""


def map_draws(
    job: Job,
    draws: int,
    *,
    workers: Workers,
    progress: bool | None,
    sizes: tuple[int, int] = (1, 256),
    label: str = "draws",
    quicker: str = "",
) -> Iterator[tuple[int, Any]]:
    """Yield ``(first, job(first, count))`` over runs that cover all draws, in order.

    ``sizes`` gives the draws in the first task and the most in any; between them, tasks grow
    until they take a fraction of a second. ``quicker`` is advice for the bar of a long run.
    """
    size, most = sizes
    with (
        _submitter(job, workers) as (submit, count_slots),
        bar(draws, progress, label, quicker) as advance,
    ):
        least = min(max(size, _FEWEST_AT_THE_END), -(-draws // count_slots()))
        pending: deque[tuple[int, int, Any]] = deque()
        first = 0
        try:
            while first < draws or pending:
                slots = count_slots()
                while first < draws and len(pending) < 3 * slots - 2:
                    # Tasks shrink toward the end, so that the workers finish together.
                    share = draws if slots == 1 else max(least, (draws - first) // (2 * slots))
                    count = max(1, min(size, most, share, draws - first))
                    pending.append((first, count, submit(first, count)))
                    first += count
                start, count, future = pending.popleft()
                outcome, seconds = awaited(future)
                rate = count / max(seconds, 1e-6)
                size = max(1, min(64 * count, int(rate * _TASK_SECONDS)))
                least = max(least, min(int(rate * _SHORTEST_SECONDS), draws // slots))
                advance(count)
                yield start, outcome
        except MemoryError:
            raise ModelError(
                f"the {label} ran out of memory. Ask for fewer, or for fewer workers."
            ) from None
        finally:
            for _, _, future in pending:
                future.cancel()


def awaited(future: Any) -> Any:
    """A future's result. Meanwhile the open bar's clock goes on, and Ctrl-C is heard."""
    while not future.done():
        with contextlib.suppress(TimeoutError):
            return future.result(_TASK_SECONDS)
        keep_ticking()
    return future.result()


@contextlib.contextmanager
def in_background(workers: Workers) -> Iterator[Callable[[Callable[[], Any]], Callable[[], Any]]]:
    """Yield ``start(work)``, which runs work on a spare core and returns a getter of its result.

    Work that no core has taken up by then is done by the thread that asks for it.
    """
    spare = thread_count(workers) - 1
    pool = ThreadPoolExecutor(max(spare, 1))

    def start(work: Callable[[], Any]) -> Callable[[], Any]:
        if not spare:
            return work
        future = pool.submit(contextvars.copy_context().run, work)
        return lambda: work() if future.cancel() else awaited(future)

    with one_blas_thread(), threads_at_most(spare + 1):
        try:
            yield start
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def map_pieces(
    work: Callable[[Any], Any], pieces: Sequence[Any], label: str, *, heavy: bool = True
) -> list[Any]:
    """``work`` on each piece of a search, with a bar and, if they are ``heavy``, on every core."""
    threads = min(allowed_threads(), len(pieces)) if heavy else 1
    results = []
    with bar(len(pieces), None, label) as advance, contextlib.ExitStack() as stack:
        stack.enter_context(one_blas_thread())
        outcomes = [functools.partial(work, each) for each in pieces]
        if threads > 1:
            pool = ThreadPoolExecutor(threads)
            stack.callback(pool.shutdown, wait=False, cancel_futures=True)
            started = [pool.submit(contextvars.copy_context().run, each) for each in outcomes]
            outcomes = [functools.partial(awaited, each) for each in started]
        for outcome in outcomes:
            with advance.step(1):
                results.append(outcome())
    return results


@contextlib.contextmanager
def threads_at_most(count: int) -> Iterator[None]:
    """Keep the searches inside to so many threads."""
    token = _THREADS.set(count)
    try:
        yield
    finally:
        _THREADS.reset(token)


def allowed_threads() -> int:
    """How many cores the verb around this work allows it."""
    return thread_count(_THREADS.get())


def thread_count(workers: Workers) -> int:
    """How many threads of this process to use; all cores unless a count is given."""
    if workers is not None and not is_client(workers):
        return whole(workers, "workers", 1, limits.WORKERS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold BLAS to one thread: its own would fight ours, and move the last digits.

    The setting is the whole process's, so the last block to end is the one that puts it back.
    """
    with _blas_lock:
        _blas_limits.append(_blas_limits[0] if _blas_limits else _blas().limit(limits=1))
    try:
        yield
    finally:
        with _blas_lock:
            limit = _blas_limits.pop()
            if not _blas_limits:
                limit.restore_original_limits()


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def _timed(job: Job, first: int, count: int) -> tuple[Any, float]:
    start = time.perf_counter()
    with threads_at_most(1):
        return job(first, count), time.perf_counter() - start


def _timed_on_worker(job: Job, first: int, count: int) -> tuple[Any, float]:
    _blas().limit(limits=1)
    return _timed(job, first, count)


def _at_once(job: Job, first: int, count: int) -> Future[tuple[Any, float]]:
    future: Future[tuple[Any, float]] = Future()
    future.set_result(_timed(job, first, count))
    return future


@contextlib.contextmanager
def _submitter(
    job: Job, workers: Workers
) -> Iterator[tuple[Callable[[int, int], Any], Callable[[], int]]]:
    """How to start a task, and how to learn the number that can run at once."""
    if is_client(workers):
        cluster = Cluster(workers)
        yield (
            functools.partial(workers.submit, _timed_on_worker, cluster.sent(job), pure=False),
            cluster.slots,
        )
        return
    threads = thread_count(workers)
    with one_blas_thread():
        if threads == 1:
            yield functools.partial(_at_once, job), lambda: 1
            return
        pool = ThreadPoolExecutor(threads)
        try:
            yield (lambda first, count: pool.submit(_timed, job, first, count)), lambda: threads
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
