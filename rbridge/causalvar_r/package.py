"""The R package's source, which travels with the Python one."""

import importlib.metadata
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from causalvar_r.session import HOW_TO_ADD_R, RError, rscript


def source_folder() -> Path:
    """Where the R package is: inside an installed wheel, or beside this one in a checkout."""
    inside = Path(__file__).parent / "rpkg"
    return inside if inside.is_dir() else Path(__file__).parent.parent / "causalvar"


def _address() -> str | None:
    """Where this Python's causalvar came from, for ``cv_install()`` to fetch it again."""
    try:
        record = importlib.metadata.distribution("causalvar").read_text("direct_url.json")
    except importlib.metadata.PackageNotFoundError:
        return None
    origin = json.loads(record or "{}")
    if control := origin.get("vcs_info"):
        return f"{control['vcs']}+{origin['url']}@{control['commit_id']}"
    return origin.get("url")


def install(library: str | None = None) -> None:
    """Install the R package, recording this Python as the one for it to use."""
    script = rscript()
    if script is None:
        raise RError(f"R was not found. {HOW_TO_ADD_R}")
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "causalvar")
        # Plain copies, as the source may be read-only.
        for file in source_folder().rglob("*"):
            if file.is_file():
                target = copy / file.relative_to(source_folder())
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target)
        (copy / "inst").mkdir(exist_ok=True)
        facts = {"python.txt": Path(sys.executable).absolute(), "source.txt": _address()}
        for name, fact in facts.items():
            if fact:
                (copy / "inst" / name).write_text(f"{fact}\n", encoding="utf-8")
        if library is not None:
            Path(library).mkdir(parents=True, exist_ok=True)
        options = [] if library is None else [f"--library={library}"]
        command = [str(Path(script).with_stem("R")), "CMD", "INSTALL", *options, str(copy)]
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", check=False
        )
    if done.returncode:
        raise RError(
            f"R could not install the package:\n{done.stderr.strip()}\nIt needs the R packages "
            "reticulate, jsonlite and generics."
        )
