"""Sizes past which work is refused before it allocates. All lie well above real use."""

import contextlib
from pathlib import Path

from causalvar.core.errors import CausalVarError, ModelError

FILE_BYTES = 2**30
JSON_DEPTH = 100
ROWS = 20_000_000
VARIABLES = 200
LAGS = 500
REGRESSORS = 5_000
HORIZON = 10_000
DRAWS = 1_000_000
WORKERS = 1_024
# Numbers held by one result or one table of draws: 8 GB of them.
CELLS = 1_000_000_000
# Asking the system costs more than a call this small.
_ALWAYS_THERE = 2**26


def within_limit(
    size: int, limit: int, what: str, way_out: str = "", error: type[CausalVarError] = ModelError
) -> None:
    """Refuse a size past its limit, naming both."""
    if size > limit:
        raise error(f"{what}: {size:,} is over the limit of {limit:,}. {way_out}".strip())
    # Either limit counts numbers that are about to be held.
    if limit in (CELLS, CELLS // 10):
        within_memory(size, f"the {what}", way_out)


def within_memory(cells: int, what: str, way_out: str) -> None:
    """Refuse to hold more numbers at once than this process has room for."""
    needed = 8 * cells
    if needed > _ALWAYS_THERE and needed > (room := _room()):
        raise ModelError(
            f"{what} must be in memory at once, which takes {needed / 2**30:.1f} GB, and "
            f"{room / 2**30:.1f} GB are free. {way_out}"
        )


def _room() -> int:
    """Free memory, under the tightest of the machine's, the cgroup's and the process's limits."""
    import psutil

    process = psutil.Process()
    used, rooms = process.memory_info(), [psutil.virtual_memory().available]
    with contextlib.suppress(OSError, ValueError):
        rooms.append(int(Path("/sys/fs/cgroup/memory.max").read_bytes()) - used.rss)
    if hasattr(psutil, "RLIMIT_AS") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        rooms.append(most - used.vms)
    return max(0, min(rooms))
