"""Holding Ctrl-C back over a short stretch that must not be cut."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Raise a Ctrl-C that arrives inside the block only when the block ends."""
    earlier = signal.getsignal(signal.SIGINT)
    # Only the main thread gets signals, and a handler that Python did not set cannot be put back.
    if threading.current_thread() is not threading.main_thread() or earlier is None:
        yield
        return
    arrived: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: arrived.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier)
        if arrived:
            raise KeyboardInterrupt
