"""Writing a study's folder without losing anything that was there."""

import hashlib
import itertools
import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from filelock import FileLock

from causalvar.core.arguments import as_list
from causalvar.core.errors import DataError, warn
from causalvar.core.files import write_atomically
from causalvar.core.interrupts import interrupts_deferred
from causalvar.core.storage import loadable_json
from causalvar.present.report.page import report_files
from causalvar.present.report.scripts import script_files
from causalvar.study.study import Study

# The checksums of the files last written here: only those may be replaced or removed.
MANIFEST = ".causalvar-files.json"
_LOCK, _STAGING = ".causalvar.lock", ".causalvar-"


def write_folder(study: Study, folder: str | os.PathLike[str]) -> Path:
    """Write every file of a study, and return the report's path."""
    root = Path(folder).expanduser()
    files = {**report_files(study), **script_files(study), "study.json": loadable_json(study)}
    encoded = {
        name: each.encode() if isinstance(each, str) else each for name, each in files.items()
    }
    try:
        root.mkdir(parents=True, exist_ok=True)
        with FileLock(root / _LOCK):
            moved = _replace_files(root, encoded)
    except OSError as fault:
        held = (
            " If another program has it open, close it there."
            if isinstance(fault, PermissionError)
            else ""
        )
        raise DataError(
            f"cannot write to '{fault.filename or root}': {fault.strerror}.{held}"
        ) from None
    for name, kept in moved.items():
        warn(f"'{root / name}' was not as causalvar wrote it, so it is kept as '{kept.name}'.")
    return root / "report.html"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _manifest(root: Path) -> dict[str, list[str]]:
    """For each file, the checksums that causalvar may have left it with."""
    try:
        listed = dict(json.loads((root / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
    return {name: list(map(str, as_list(digests))) for name, digests in listed.items()}


def _own_files(root: Path) -> dict[str, str]:
    """The files that an earlier run wrote, and that nobody has changed since, with checksums."""
    listed = _manifest(root)
    # Only what is found in the folder is considered, so the manifest cannot point outside it.
    found = (path for pattern in ("*", "tables/*", "figures/*") for path in root.glob(pattern))
    names = {path.relative_to(root).as_posix(): path for path in found if path.is_file()}
    digests = {name: _digest(path.read_bytes()) for name, path in names.items() if name in listed}
    return {name: digest for name, digest in digests.items() if digest in listed[name]}


def _replace_files(root: Path, files: Mapping[str, bytes]) -> dict[str, Path]:
    """Put the files in place, and say where each stranger that stood in the way has gone."""
    # The lock is held, so any staging folder is that of a run that was killed.
    for stray in filter(Path.is_dir, root.glob(f"{_STAGING}*")):
        shutil.rmtree(stray, ignore_errors=True)
    own, new = _own_files(root), {name: _digest(content) for name, content in files.items()}
    # Made plainly, since a temporary folder's private permissions pass to its files on Windows.
    staging = root / f"{_STAGING}staging"
    try:
        for name, content in files.items():
            (root / name).parent.mkdir(exist_ok=True)
            write_atomically(staging / name, content)
        with interrupts_deferred():
            # Both studies count as ours until the last file is in place, in case of a kill.
            either = {
                name: [each[name] for each in (own, new) if name in each] for name in own | new
            }
            write_atomically(root / MANIFEST, json.dumps(either))
            moved = _swap(root, staging, own, new)
            write_atomically(root / MANIFEST, json.dumps(new, indent=1))
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return moved


def _swap(root: Path, staging: Path, own: dict[str, str], new: dict[str, str]) -> dict[str, Path]:
    """Move the old files out and the new ones in, or, if one will not move, put all back."""
    moves, kept = [], {}
    for place, name in enumerate(own | new):
        target = root / name
        if name in own or (target.is_file() and _digest(target.read_bytes()) == new[name]):
            moves.append((target, staging / f"old-{place}"))
        elif os.path.lexists(target):
            kept[name] = _free_name(target)
            moves.append((target, kept[name]))
    moves += [(staging / name, root / name) for name in new]
    for done, (source, destination) in enumerate(moves):
        try:
            source.replace(destination)
        except OSError:
            for origin, reached in reversed(moves[:done]):
                reached.replace(origin)
            raise
    return kept


def _free_name(path: Path) -> Path:
    names = (
        path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in itertools.count(1)
    )
    return next(name for name in names if not os.path.lexists(name))
