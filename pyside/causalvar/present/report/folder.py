"""Writing a study's folder without losing anything that was there."""

import hashlib
import itertools
import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from causalvar.core.errors import DataError, warn
from causalvar.core.files import write_atomically
from causalvar.core.interrupts import interrupts_deferred
from causalvar.core.storage import to_json
from causalvar.present.report.page import report_files
from causalvar.present.report.scripts import script_files
from causalvar.study.study import Study

# The checksums of the files last written here: only those may be replaced or removed.
MANIFEST = ".causalvar-files.json"


def write_folder(study: Study, folder: str | os.PathLike[str]) -> Path:
    """Write every file of a study, and return the report's path."""
    root = Path(folder).expanduser()
    files = {**report_files(study), **script_files(study), "study.json": to_json(study)}
    encoded = {
        name: each.encode() if isinstance(each, str) else each for name, each in files.items()
    }
    try:
        root.mkdir(parents=True, exist_ok=True)
        moved = _replace_files(root, encoded)
    except OSError as fault:
        raise DataError(f"cannot write to '{fault.filename or root}': {fault.strerror}.") from None
    for name, kept in moved.items():
        warn(f"'{root / name}' was not as causalvar wrote it, so it is kept as '{kept.name}'.")
    return root / "report.html"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _own_files(root: Path) -> set[str]:
    """The files that an earlier run wrote, and that nobody has changed since."""
    try:
        listed = dict(json.loads((root / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return set()
    # Only what is found in the folder is considered, so the manifest cannot point outside it.
    found = (path for pattern in ("*", "tables/*", "figures/*") for path in root.glob(pattern))
    names = {path.relative_to(root).as_posix(): path for path in found if path.is_file()}
    return {
        name
        for name, path in names.items()
        if name in listed and listed[name] == _digest(path.read_bytes())
    }


def _replace_files(root: Path, files: Mapping[str, bytes]) -> dict[str, Path]:
    """Put the files in place, and say where each stranger that stood in the way has gone."""
    own, moved = _own_files(root), {}
    manifest = json.dumps({name: _digest(content) for name, content in files.items()}, indent=1)
    with tempfile.TemporaryDirectory(prefix=".causalvar-", dir=root) as staging:
        for name, content in files.items():
            (root / name).parent.mkdir(exist_ok=True)
            write_atomically(Path(staging, name), content)
        with interrupts_deferred():
            for name, content in files.items():
                target = root / name
                same = target.is_file() and target.read_bytes() == content
                if os.path.lexists(target) and name not in own and not same:
                    moved[name] = target.rename(_free_name(target))
                Path(staging, name).replace(target)
            for stale in own - set(files):
                (root / stale).unlink()
            write_atomically(root / MANIFEST, manifest)
    return moved


def _free_name(path: Path) -> Path:
    names = (
        path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in itertools.count(1)
    )
    return next(name for name in names if not os.path.lexists(name))
