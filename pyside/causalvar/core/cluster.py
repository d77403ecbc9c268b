"""Sending a job to a Dask cluster, and following that cluster as it grows."""

import hashlib
import json
import time
import weakref
from typing import Any

import causalvar
from causalvar.core.errors import ModelError, warn
from causalvar.core.wire import from_wire, to_wire

_RECOUNT_SECONDS = 0.5
# A cluster that was just started or scaled is given this long before anything is said.
_PATIENCE_SECONDS = 5.0
# The large arrays of each client's last job, which stay on the workers for its next one.
_SENT: weakref.WeakKeyDictionary[Any, dict[str, Any]] = weakref.WeakKeyDictionary()


def is_client(workers: Any) -> bool:
    """Whether ``workers`` is a Dask client, without importing Dask."""
    return hasattr(workers, "submit") and hasattr(workers, "nthreads")


class _Sealed:
    """Keeps Dask from searching plain data for tasks of its own."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _kept(piece: _Sealed) -> _Sealed:
    return piece


def _opened(message: _Sealed, *pieces: _Sealed) -> Any:
    return from_wire(message.content | {"shared": [piece.content for piece in pieces]})


class Cluster:
    """One job's view of a client."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._threads: dict[str, int] = {}
        self._counted = 0.0
        self._recount()
        started, said = time.monotonic(), False
        while not self._threads:
            if not said and time.monotonic() - started > _PATIENCE_SECONDS:
                said = bool(warn("The Dask cluster has no workers. Waiting for the first one."))
            time.sleep(_RECOUNT_SECONDS)
            self._recount()

    def slots(self) -> int:
        """How many tasks can run at once, as of a moment ago."""
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            self._recount()
        return max(2, sum(self._threads.values()))

    def sent(self, job: Any) -> Any:
        """The job on the cluster. It is a task, so that it is made again if a worker dies."""
        message, earlier = to_wire(job, views=False, share=True), _SENT.get(self._client, {})
        pieces, kept = [], {}
        for piece in message.pop("shared", ()):
            key = hashlib.sha256(json.dumps(piece).encode()).hexdigest()
            future = earlier.get(key)
            if future is None or future.status not in ("pending", "finished"):
                future = self._client.submit(_kept, _Sealed(piece), pure=False)
            pieces.append(future)
            kept[key] = future
        _SENT[self._client] = kept
        return self._client.submit(_opened, _Sealed(message), *pieces, pure=False)

    def _recount(self) -> None:
        threads = self._client.nthreads()
        if new := [worker for worker in threads if worker not in self._threads]:
            self._require_our_version(new)
        self._threads, self._counted = threads, time.monotonic()

    def _require_our_version(self, workers: list[str]) -> None:
        # Defined here, so that it travels by value to a worker that lacks this module.
        def version() -> str:
            try:
                return __import__("causalvar").__version__
            except ImportError:
                return "none"

        for worker, theirs in self._client.run(version, workers=workers, on_error="ignore").items():
            if theirs != causalvar.__version__:
                raise ModelError(
                    f"the worker at {worker} has causalvar {theirs}, and this process has "
                    f"{causalvar.__version__}. Install the same version on every worker."
                )
