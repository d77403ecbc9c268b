"""The R package, from Rscript and inside an embedded R."""

import contextlib
import importlib.metadata
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import types
import venv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
import causalvar_r
import every_verb
from causalvar.present.literals import r_literal
from causalvar_r import gateway, package, session
from causalvar_r.session import embedded_r
from causalvar_r.spelling import respelled
from scripts import generate_r
from scripts.r_help_text import plain_formula, references
from support import assert_close, simulated

pytestmark = pytest.mark.r
ROOT = Path(__file__).parents[2]


def rscript(code, *arguments, **options):
    done = subprocess.run(
        ["Rscript", "-e", code, *arguments], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_generated_files_follow_the_python_verbs():
    for path, text in generate_r.generated().items():
        assert path.read_text() == text, "run make generated"
    pages = {
        page.stem
        for page in (generate_r.PACKAGE / "man").glob("*.Rd")
        if "do not edit" in page.read_text()
    }
    assert pages == {f"cv_{name}" for name in gateway.verbs()}
    assert generate_r.vignette_is_current(), "run make generated"


def test_the_version_has_one_source():
    assert f"\nVersion: {cv.__version__}\n" in (generate_r.PACKAGE / "DESCRIPTION").read_text()
    assert f"\nversion: {cv.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert importlib.metadata.version("causalvar") == cv.__version__, "install it again"


def r_cmd(folder, python, *command):
    (folder / "profile.R").write_text("options(repos = character())\n")
    settings = {"R_PROFILE_USER": str(folder / "profile.R"), "RETICULATE_PYTHON": str(python)}
    done = subprocess.run(
        ["R", "CMD", *command],
        cwd=folder,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built(folder, python):
    """The package's archive. Building runs the vignette, if there is a Python."""
    shutil.copytree(package.source_folder(), folder / "causalvar")
    r_cmd(folder, python, "build", "causalvar")
    return f"causalvar_{cv.__version__}.tar.gz"


@pytest.mark.first
def test_r_cmd_check_is_clean_without_python(tmp_path):
    python = tmp_path / "no-python"
    log = r_cmd(tmp_path, python, "check", "--no-manual", "--no-vignettes", built(tmp_path, python))
    assert "Status: OK" in log, log


@pytest.mark.first
def test_the_r_tests_examples_and_vignette_run(tmp_path):
    """What R CMD check adds where there is a Python, without its reading of the code again."""
    archive = built(tmp_path, sys.executable)
    (library := tmp_path / "library").mkdir()
    r_cmd(tmp_path, sys.executable, "INSTALL", "--install-tests", f"--library={library}", archive)
    code = """kinds <- c("examples", "tests")
    cat(tools::testInstalledPackage("causalvar", types = kinds), "failed")"""
    environment = os.environ | {"R_LIBS": str(library), "RETICULATE_PYTHON": sys.executable}
    status = rscript(code, cwd=tmp_path, env=environment)
    logs = "\n".join(file.read_text()[-5000:] for file in tmp_path.rglob("*.Rout*"))
    assert status.endswith("0 failed"), logs
    assert re.search(r"FAIL 0 \| WARN \d+ \| SKIP 0 \|", logs), logs


def as_r(value):
    if isinstance(value, dict) and any(
        isinstance(item, every_verb.Code) for item in value.values()
    ):
        return f"list({', '.join(f'{key} = {item}' for key, item in value.items())})"
    return value if isinstance(value, every_verb.Code) else r_literal(value)


# A study's parts are saved without their own calls, which in R lie in their "json".
SAME = """
bare <- function(x) {
  if (!is.list(x)) return(x)
  list(lapply(unclass(x), bare), attributes(x)[names(attributes(x)) != "json"])
}
same <- function(a, b) {
  if (!inherits(a, "cv_study")) return(identical(a, b))
  identical(attr(a, "json"), attr(b, "json")) && identical(bare(a), bare(b))
}"""


def every_call(folder):
    """R code that calls each verb and stores the answer in the folder."""
    for name in ("data", "extra"):
        every_verb.inputs()[name].to_csv(folder / f"{name}.csv")
    lines = [
        SAME,
        f"at <- function(name) file.path({r_literal(str(folder))}, name)",
        'data <- cv_read(at("data.csv")); extra <- cv_read(at("extra.csv"))',
        f"square <- matrix({r_literal(every_verb.LAGS[0].ravel('F').tolist())}, 4)",
        "model <- cv_var(data, 1); found <- cv_discover(model)",
        "long <- data.frame(as.list(data), g = rep(0:2, each = 20), row.names = 0:59)",
        'panel <- cv_var(long, 1, by = "g")',
        f"sem <- cv_sem(data, {r_literal(every_verb.EQUATIONS)})",
    ]
    for verb, arguments in every_verb.CALLS.items():
        call = ", ".join(f"{name} = {as_r(value)}" for name, value in arguments.items())
        lines.append(
            f'x <- cv_{verb}({call}); file <- at("{verb}")\n'
            "if (is.data.frame(x)) write.csv(x, file) else {\n"
            "  cv_save(x, file); stopifnot(same(cv_load(file), x), nrow(tidy(x)) > 0)\n"
            '  saveRDS(x, paste0(file, ".rds"))\n}'
        )
    return "suppressWarnings({\n" + "\n".join(lines) + "\n})"


def without_labels(node):
    """A wire message without the names of indexes, which R's row names cannot hold.

    The call goes too, since R gives its arguments in other containers, and always with a seed.
    """
    if isinstance(node, list):
        return [without_labels(item) for item in node]
    if not isinstance(node, dict):
        return node
    dropped = ("name", "calls") if "$" in node else ()
    return {key: without_labels(item) for key, item in node.items() if key not in dropped}


SHOW = """library(causalvar); pdf(NULL)
for (file in list.files(commandArgs(TRUE), "rds$", full.names = TRUE)) {
  x <- readRDS(file)
  capture.output(print(x), print(summary(x)), tidy(x, long = TRUE, dates = TRUE), glance(x))
  if (is.null(attr(x, "kept")$chart)) next
  plot(x)
  ggplot2::ggplot_build(ggplot2::autoplot(x))
  if (inherits(x, "cv_responses")) plot(x, shock = x$shock_names[1])
  cat(sub(".rds", "", basename(file), fixed = TRUE), "")
}
stopifnot(!"reticulate" %in% loadedNamespaces() || !reticulate::py_available())
"""


def assert_shown_without_python(folder):
    (folder / "show.R").write_text(SHOW)
    done = subprocess.run(
        ["Rscript", folder / "show.R", folder],
        env=os.environ | {"RETICULATE_PYTHON": str(folder / "no-python")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    results = {verb: every_verb.result_of(verb) for verb in every_verb.CALLS}
    assert set(done.stdout.split()) == {v for v, x in results.items() if getattr(x, "_chart", None)}


@pytest.mark.parametrize("door", ["Rscript", "expose"])
def test_every_verb_gives_pythons_numbers(door, tmp_path):
    assert set(every_verb.CALLS) | {"read", "save", "load", "us_macro", "crosscheck"} == set(
        gateway.verbs()
    )
    code = every_call(tmp_path)
    if door == "Rscript":
        (tmp_path / "calls.R").write_text(f"library(causalvar)\n{code}\n")
        rscript("source(commandArgs(TRUE))", str(tmp_path / "calls.R"))
        assert_shown_without_python(tmp_path)
    else:
        causalvar_r.expose()
        with embedded_r() as robjects:
            robjects.r(f"local({code})")
    for verb in every_verb.CALLS:
        expected = every_verb.result_of(verb)
        if isinstance(expected, pd.DataFrame):
            assert_close(pd.read_csv(tmp_path / verb, index_col=0), expected, 1e-13)
        else:
            assert without_labels(json.loads((tmp_path / verb).read_text())) == without_labels(
                expected.to_dict()
            ), verb


def test_values_move_across_and_back():
    data = simulated(names=["real gdp", 'é `q` "x"', "'); stop('run"])
    model = cv.var(data, 1)
    back = causalvar_r.from_r(causalvar_r.to_r(data))
    pd.testing.assert_frame_equal(back, data, check_names=False, check_column_type=False)
    assert causalvar_r.from_r(causalvar_r.to_r(model)) == model
    cube = np.array([[[1.5, np.nan, np.inf]], [[0.1, -np.inf, 1e-300]]])
    np.testing.assert_array_equal(causalvar_r.from_r(causalvar_r.to_r(cube)), cube)


@pytest.mark.parametrize("text", ['a"b\\', "line\nbreak", "Δπ 物価 𝛼", "`); stop('x"])
def test_text_in_r_code_stays_text(text):
    with embedded_r() as robjects:
        assert robjects.r(r_literal(text))[0] == text
        assert robjects.r(r_literal({text: 1})).names[0] == text


def test_messages_are_respelled_but_names_are_not():
    assert respelled("cv.var(x), not True or 'None'") == "cv_var(x), not TRUE or 'None'"
    assert respelled('as in {"y": ["x"]}') == 'as in list(y = c("x"))'
    assert respelled('exclude=["a", "b"], in [0, 1]') == 'exclude = c("a", "b"), in [0, 1]'
    assert respelled("irf(draws=9), not my_irf(x=1)") == "cv_irf(draws = 9), not my_irf(x=1)"
    assert respelled("compare([a, b]) or model.beta") == "compare(list(a, b)) or model$beta"


def test_formulas_and_references_are_readable():
    assert plain_formula(r"\frac{\hat\sigma_{ij}}{T - m} \le 1") == "(hat(sigma)_ij) / (T - m) <= 1"
    works = references("as in Kilian (1998), and (Brown, Durbin and Evans 1975)")
    assert [work.split(",")[0].split()[0] for work in works] == ["Brown", "Kilian"]


def test_results_cross_by_ipythons_magic(tmp_path):
    cells = [
        "%load_ext rpy2.ipython",
        "import causalvar as cv, causalvar_r; causalvar_r.expose()",
        "model = cv.var(cv.datasets.us_macro()[['gdp', 'rate']], 2)",
        "%%R -i model -o longer -o fit\nlonger <- update(model, lags = 3); fit <- as_varest(model)",
        "assert (longer.lags, causalvar_r.from_r(longer).lags) == (3, 3)",
        "assert abs(causalvar_r.from_r(fit).coef - model.coef).max().max() < 1e-9",
    ]
    code = "from IPython import InteractiveShell as Shell\n"
    code += f"for cell in {cells}: Shell.instance().run_cell(cell).raise_error()"
    environment = os.environ | {"IPYTHONDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()


def test_r_is_found_where_windows_keeps_it(tmp_path, monkeypatch):
    script = tmp_path / "bin" / "x64" / "Rscript.exe"
    script.parent.mkdir(parents=True)
    script.touch()
    registry = types.SimpleNamespace(
        HKEY_CURRENT_USER=1,
        HKEY_LOCAL_MACHINE=2,
        OpenKey=lambda root, path: contextlib.nullcontext(path),
        QueryValueEx=lambda key, name: (str(tmp_path), 1),
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("PATH", "")
    assert session.rscript() == str(script)


def test_the_installed_package_finds_its_own_python(tmp_path):
    package.install(str(tmp_path))
    bare = {
        name: value
        for name, value in os.environ.items()
        if name not in ("RETICULATE_PYTHON", "VIRTUAL_ENV")
    }
    bare["PATH"] = os.pathsep.join([str(Path(shutil.which("Rscript")).parent), os.defpath])
    code = """library(causalvar, lib.loc = commandArgs(TRUE)); stopifnot(cv_doctor())
    stopifnot(vignette("causalvar", "causalvar", commandArgs(TRUE))$PDF == "causalvar.html")"""
    assert sys.executable in rscript(code, str(tmp_path), env=bare)

    venv.create(tmp_path / "chosen", symlinks=True)
    code = """library(causalvar, lib.loc = commandArgs(TRUE))
    reticulate::use_virtualenv(file.path(commandArgs(TRUE), "chosen")); stopifnot(!cv_doctor())"""
    bare.pop("PYTHONPATH", None)
    assert f"Python: {tmp_path / 'chosen'}" in rscript(code, str(tmp_path), env=bare)


def test_long_work_can_be_interrupted_from_r():
    code = """library(causalvar); found <- suppressWarnings(cv_discover(cv_var(cv_us_macro(), 4)))
    invisible(cv_irf(found, draws = 2))
    stopped <- function(...) cat("stopped ")
    tryCatch(cv_irf(found, 1, draws = 1e6, progress = TRUE), interrupt = stopped)
    cat(nobs(cv_var(cv_us_macro(), 1)))"""
    with subprocess.Popen(
        ["Rscript", "-e", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        try:
            shown = b""
            while not re.search(rb"draws: ", shown):
                letter = process.stderr.read(1)
                assert letter, shown
                shown += letter
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b"stopped 202"
        finally:
            process.kill()
