"""Record what a release offers, so that the tests can hold every later one to it.

    python -m scripts.record_release N

Write the three programs of ``tests/releases/N`` first, and run this at the released commit.
"""

import dataclasses
import gzip
import inspect
import json
import runpy
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import typer

import causalvar as cv
import causalvar_r
from causalvar.cli.main import app
from causalvar.core.storage import from_json

TESTS = Path(__file__).parents[1] / "tests"
RELEASES = TESTS / "releases"

_R_SURFACE = """
space <- asNamespace("causalvar")
names <- sort(getNamespaceExports(space))
methods <- getNamespaceInfo(space, "S3methods")[, 3]
functions <- c(lapply(names, getExportedValue, ns = space), mget(methods, space))
shown <- lapply(functions, function(f) lapply(formals(f), function(x) deparse(x)[1]))
cat(jsonlite::toJSON(setNames(shown, c(names, methods)), auto_unbox = TRUE))
"""


def parameters(function: Any) -> dict[str, list[str]]:
    """Each parameter's kind and default."""
    return {
        name: [each.kind.name, "" if each.default is each.empty else repr(each.default)]
        for name, each in inspect.signature(function).parameters.items()
    }


def python_surface() -> dict[str, Any]:
    """Every public name, with a function's parameters or a class's parents."""
    public = {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in (cv, cv.datasets, causalvar_r)
        for name in package.__all__
    }
    return {
        name: parameters(each)
        if inspect.isfunction(each)
        else [kind.__name__ for kind in getattr(each, "__mro__", ()) if kind.__name__ in cv.__all__]
        for name, each in public.items()
    }


def members(result: cv.Result) -> dict[str, Any]:
    """A result's public fields, with a table's columns or a method's parameters."""
    found: dict[str, Any] = {"to_frame()": list(map(str, result.to_frame().columns))}
    names = {*dir(result), *(field.name for field in dataclasses.fields(result))}
    for name in sorted(name for name in names if not name.startswith("_")):
        value = getattr(result, name, None)
        if inspect.ismethod(value):
            found[name] = parameters(value)
        elif isinstance(value, pd.DataFrame):
            found[name] = list(map(str, value.columns))
        elif value is not None:
            kinds = (cv.Result, pd.Series, np.ndarray, list, tuple, dict, str, bool, int, float)
            found[name] = next((k.__name__ for k in kinds if isinstance(value, k)), "other")
    return found


def stored_results() -> dict[str, cv.Result]:
    """A saved result of each kind."""
    files = sorted((TESTS / "stored").glob("*/*.json.gz"))
    return {
        f"{file.parent.name}/{file.name}": from_json(gzip.decompress(file.read_bytes()))
        for file in files
    }


def shell_surface() -> dict[str, Any]:
    """Each command's flags and their defaults."""
    commands = typer.main.get_command(app).commands  # type: ignore[attr-defined]
    return {
        name: {
            flag: repr(each.default)
            for each in command.params
            for flag in (*each.opts, *each.secondary_opts)
        }
        for name, command in commands.items()
    }


def r_surface() -> dict[str, Any]:
    """The R package's exports and methods, with their formals."""
    done = subprocess.run(["Rscript", "-"], input=_R_SURFACE.encode(), capture_output=True)
    return json.loads(done.stdout)


def python_numbers(release: Path) -> dict[str, list[float]]:
    """What a release's Python program computes today."""
    with warnings.catch_warnings(action="ignore", category=cv.CausalVarWarning):
        numbers = runpy.run_path(str(release / "program.py"))["numbers"]
    return {name: np.asarray(each, float).ravel().tolist() for name, each in numbers.items()}


def r_numbers(release: Path, folder: Path) -> dict[str, list[float]]:
    """What its R program computes today."""
    _run(["Rscript", release / "program.R", release / "saved.rds", "numbers.json"], folder)
    return json.loads((folder / "numbers.json").read_text())


def shell_numbers(release: Path, folder: Path) -> dict[str, Any]:
    """What its shell program writes today."""
    _run(["sh", release / "program.sh"], folder)
    files = sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*.*"))
    return {
        "files": files,
        "read": (folder / "read.csv").read_text(),
        "study": study_numbers(cv.load(folder / "report" / "study.json")),
        "responses": {
            file.parent.name: _banded(cv.load(file).responses)
            for file in folder.glob("*/study.json")
        },
    }


def _banded(responses: Any) -> list[float]:
    return np.ravel([responses.point, responses.lower, responses.upper]).tolist()


def study_numbers(study: Any) -> dict[str, list[float]]:
    """The numbers of a study's main parts."""
    parts = {
        "coef": study.structure.coef,
        "bands": [study.responses.point, study.responses.lower, study.responses.upper],
        "shares": study.variance.point,
        "history": study.history.contributions[-1],
        "causality": study.causality.table["pvalue"],
        "support": study.support.table["share"],
    }
    return {name: np.asarray(each, float).ravel().tolist() for name, each in parts.items()}


def _run(command: list[Any], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)


def main() -> None:
    """Write the record, the study and the R file of the release named."""
    release = RELEASES / sys.argv[1]
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        record = {
            "python": python_surface(),
            "results": {name: members(each) for name, each in stored_results().items()},
            "shell": shell_surface(),
            "r": r_surface(),
            "python numbers": python_numbers(release),
            "r numbers": r_numbers(release, Path(one)),
            "shell numbers": shell_numbers(release, Path(other)),
        }
        study = Path(other, "report", "study.json").read_bytes()
    with (release / "record.json.gz").open("xb") as file:
        file.write(gzip.compress(json.dumps(record).encode(), mtime=0))
    (release / "study.json.gz").write_bytes(gzip.compress(study, mtime=0))


if __name__ == "__main__":
    main()
