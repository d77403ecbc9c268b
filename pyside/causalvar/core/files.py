"""Writing a file so that an interruption leaves the earlier one whole."""

import os
import secrets
from pathlib import Path

from causalvar.core.errors import DataError


def path_of(path: str | os.PathLike[str]) -> Path:
    """A file's path with ``~`` spelled out; anything else is refused."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise DataError(f"path must be the name of a file, not {type(path).__name__} {path!r:.40}.")
    return Path(path).expanduser()


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write beside the target, then rename over it."""
    target = path_of(path)
    real = target.resolve()
    scratch = real.with_name(f".{secrets.token_hex(8)}.part")
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        try:
            with scratch.open("xb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(real)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as fault:
        raise DataError(f"cannot write '{target}': {fault.strerror}.") from None
    return target
