"""What is installed, what is missing, and how to get it."""

import importlib.metadata
import platform
import subprocess
import sys
import textwrap

import causalvar

_CORE = ("numpy", "scipy", "pandas", "numba", "statsmodels", "matplotlib")
_OPTIONAL = {"pyarrow": "Parquet files", "distributed": "a Dask cluster"}
_R_PACKAGES = {
    "vars": "the cross-check",
    "reticulate": "calling from R",
    "jsonlite": "calling from R",
    "generics": "calling from R",
    "causalvar": "calling from R",
    "systemfit": "the cross-check of EGLS, FIML and simultaneous equations",
    "tsDyn": "the cross-check of the rank's p-values",
    "ivreg": "the cross-check of instruments",
}
# One line with no double quote, as Windows' Rscript needs.
_R_PROBE = (
    "cat(format(getRversion()), sapply(commandArgs(TRUE), function(name) "
    "tryCatch(format(packageVersion(name)), error = function(fault) 'missing')))"
)


def _version(package: str) -> str | None:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return None


def _output(*command: str) -> str | None:
    """What a program prints, or None if it fails. A broken R must not take this process down."""
    try:
        done = subprocess.run(command, capture_output=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.decode(errors="replace")


def examination() -> str:
    """One line for each part, and then the way to add R if it is missing."""
    from causalvar_r.session import HOW_TO_ADD_R, rscript

    rows = {
        "causalvar": causalvar.__version__,
        "Python": f"{platform.python_version()} ({sys.executable})",
    }
    rows |= {name: _version(name) or "missing: install causalvar again" for name in _CORE}
    for name, use in _OPTIONAL.items():
        rows[name] = _version(name) or f"missing, needed only for {use}: pip install {name}"
    script = rscript()
    found = script and _output(script, "-e", _R_PROBE, *_R_PACKAGES)
    version, *packages = found.split() if found else ["missing"]
    rows["R"] = (
        f"{version} ({script})"
        if found
        else "missing, needed only for the cross-check and for calling from R"
    )
    for (name, use), installed in zip(_R_PACKAGES.items(), packages, strict=False):
        way = "causalvar install-r" if name == "causalvar" else f'install.packages("{name}") in R'
        lacking = f"missing, needed for {use}: {way}"
        if name == "causalvar" and installed not in ("missing", causalvar.__version__):
            installed += f", which does not match: {way}"
        rows[f"R package {name}"] = lacking if installed == "missing" else installed
    starts = "from causalvar_r.session import embedded_r\nwith embedded_r(): pass"
    bridge = _version("rpy2")
    working = bridge and _output(sys.executable, "-c", starts) is not None
    rows["rpy2"] = (
        f"{bridge}{'' if working else ', but it cannot start R'}"
        if bridge
        else "missing, needed for the cross-check"
    )
    lines = [f"{name:<22}{state}" for name, state in rows.items()]
    if not working or "missing" in packages[:1]:
        lines += ["", textwrap.fill(f"To add R: {HOW_TO_ADD_R}", 100)]
    return "\n".join(lines)
