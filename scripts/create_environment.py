"""Build ``.env`` from ``environment.yml``, with a conda tool if there is one and without if not.

This runs on whatever Python the machine has, so it needs nothing but the standard library.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".env"
SPECIFICATION = ROOT / "environment.yml"
BOOTSTRAP = ROOT / ".bootstrap"


def with_conda_tool() -> bool:
    """Try each conda tool on PATH in turn, and say whether one built the environment."""
    for tool in filter(shutil.which, ("micromamba", "mamba", "conda")):
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        command = [tool, "env", "create", "-q", "-y", "-p", ENVIRONMENT, "-f", SPECIFICATION]
        if subprocess.run(command, check=False).returncode == 0:
            return True
    return False


def without_conda_tool() -> None:
    """Fetch conda's solver as a Python package, and run this file again beside it."""
    shutil.rmtree(ENVIRONMENT, ignore_errors=True)
    venv.create(BOOTSTRAP, with_pip=True, clear=True, symlinks=os.name != "nt")
    python = BOOTSTRAP / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "-q", "py-rattler", "pyyaml"], check=True)
    subprocess.run([python, __file__, "--solve"], check=True)
    shutil.rmtree(BOOTSTRAP)


async def solve_and_install() -> None:
    """Install the specification's packages from conda-forge."""
    import rattler
    import yaml

    packages = yaml.safe_load(SPECIFICATION.read_text())["dependencies"]
    machine = rattler.VirtualPackage.detect()
    records = await rattler.solve(["conda-forge"], packages, virtual_packages=machine)
    await rattler.install(records, ENVIRONMENT, execute_link_scripts=True, show_progress=False)


if __name__ == "__main__":
    if "--solve" in sys.argv:
        import asyncio

        asyncio.run(solve_and_install())
    else:
        print("Installing Python, R and vars from conda-forge (once; 2 GB on disk) ...", flush=True)
        if not with_conda_tool():
            without_conda_tool()
