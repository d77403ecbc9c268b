"""Writing a file so that an interruption leaves the earlier one whole."""

import os
import secrets
from pathlib import Path

from causalvar.core.errors import DataError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write beside the target, then rename over it."""
    target = Path(path).expanduser()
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
