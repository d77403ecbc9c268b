"""The wheel, installed outside the checkout, read-only and without R."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# The command without rpy2. Root ignores permissions, so a hook refuses writes to the package.
COMMAND = """
import os, sys
site = sys.argv[1]
sys.path.insert(0, site)
sys.modules["rpy2"] = None
def refuse(event, arguments):
    if event in ("os.mkdir", "tempfile.mkstemp") and os.fspath(arguments[0]).startswith(site):
        raise PermissionError(arguments[0])
sys.addaudithook(refuse)
import causalvar.cli.main
assert causalvar.__file__.startswith(site)
causalvar.cli.main.main(sys.argv[2:])
"""


@pytest.mark.first
def test_the_wheel_runs_and_caches_its_compiled_code(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert (site / "causalvar_r" / "rpkg" / "R" / "verbs.R").exists()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}

    def run(*arguments):
        command = [sys.executable, "-B", "-c", COMMAND, str(site), *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    study = [
        "analyze",
        "--columns",
        "rate",
        "--identify",
        "cholesky",
        "--lags",
        "2",
        "--draws",
        "9",
    ]
    first, second = run(*study), run(*study)
    assert (first.returncode, second.returncode) == (0, 0), first.stderr
    assert (tmp_path / "causalvar-report" / "report.html").exists()
    assert "Compiling" in first.stderr
    assert "Compiling" not in second.stderr
    assert not list(site.rglob("*.nbi"))

    asked = run("crosscheck")
    assert asked.returncode == 2
    assert "conda-forge" in asked.stderr
    assert "Traceback" not in asked.stderr
