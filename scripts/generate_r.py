"""Write the R package's wrappers, NAMESPACE, help pages and version from the Python source.

Run as ``python -m scripts.generate_r``. A test fails when the files differ from what it writes.
"""

import functools
import gzip
import inspect
import itertools
import json
import re
import shutil
import subprocess
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numpydoc.docscrape import NumpyDocString

from causalvar import __version__
from causalvar.present.literals import r_literal
from causalvar_r.gateway import verbs
from causalvar_r.spelling import respelled
from scripts.r_examples import r_example
from scripts.r_help_text import plain_formula, references

PACKAGE = Path(__file__).resolve().parent.parent / "rbridge" / "causalvar"
RELEASES = PACKAGE.parents[1] / "tests" / "releases"
VIGNETTE = PACKAGE / "vignettes" / "causalvar.Rmd"
# The built vignette is shipped, since remotes builds none, and a fresh R has no Python to run it.
BUILT = PACKAGE / "inst" / "doc"
NOTICE = "Generated from the Python source by scripts/generate_r.py; do not edit."

# What is said of an argument in R, where it differs from Python.
_ARGUMENTS = {
    "seed": "By default it is drawn from R's generator, so ``set.seed()`` governs the draws.",
    "progress": "By default a bar appears in an interactive session after a second.",
    "workers": "The number of threads; by default all cores.",
    "indices": "The residual rows to use, one row of this matrix for each draw, counted from 1. "
    "It sets ``draws`` and turns ``bias_correct`` off.",
}
_TABLE = (
    " A data frame (perhaps with a date column), matrix, ``ts``, ``zoo`` or ``xts``, or a file."
)
_MODEL = " A ``varest``, ``svarest``, ``ca.jo``, ``vec2var`` or ``svecest`` will do too."
_EXTRAS = {"data": _TABLE, "model": _MODEL}
# The reader sees only the code, which runs only where there is a Python.
_IF_PYTHON = r"""
\dontshow{if (causalvar:::examples_can_run()) withAutoprint(\{}
CODE
\dontshow{\})}
"""
# The generics of packages that need not be installed.
_SUGGESTED = {
    "autoplot": "ggplot2::",
    "coeftest": "lmtest::",
    "fevd": "vars::",
    "irf": "vars::",
    "knit_print": "knitr::",
    "model_parameters": "parameters::",
    "model_performance": "performance::",
    "glance_custom": "modelsummary::",
    "forecast": "generics::",
    "linearHypothesis": "car::",
    "vcovHC": "sandwich::",
    "estfun": "sandwich::",
    "bread": "sandwich::",
}


@functools.cache
def _released() -> dict[str, list[str]]:
    """Each function's arguments before ``...``, in the first release that had it."""
    found: dict[str, list[str]] = {}
    for file in sorted(RELEASES.glob("*/record.json.gz"), key=lambda file: int(file.parent.name)):
        for name, arguments in json.loads(gzip.decompress(file.read_bytes()))["r"].items():
            found.setdefault(name, list(itertools.takewhile("...".__ne__, arguments)))
    return found


def formals(function: Callable[..., Any]) -> list[str]:
    """The arguments and their defaults, as R writes them.

    R matches by prefix and by place before ``...``, so whatever a released verb gains comes after.
    """
    written = {
        name: name if each.default is each.empty else f"{name} = {r_literal(each.default)}"
        for name, each in inspect.signature(function).parameters.items()
    }
    first = _released().get(f"cv_{function.__name__}", list(written))
    later = [text for name, text in written.items() if name not in first]
    return [*(written[name] for name in first), "...", *later]


def _call(opening: str, arguments: list[str], closing: str) -> str:
    line = f"{opening}({', '.join(arguments)}){closing}"
    if len(line) <= 80:
        return line
    return f"{opening}(\n  " + ",\n  ".join(arguments) + f"\n){closing}"


def wrappers() -> str:
    """R/verbs.R."""
    functions = [
        _call(f"cv_{name} <- function", formals(function), " {") + f'\n  call_verb("{name}")\n}}\n'
        for name, function in verbs().items()
    ]
    return "\n".join([f"# {NOTICE}\n", *functions])


def namespace() -> str:
    """NAMESPACE: the verbs, and the functions and methods that are written in R."""
    code = "\n".join(
        file.read_text() for file in (PACKAGE / "R").glob("*.R") if file.stem != "verbs"
    )
    own = re.findall(r"^((?:cv_|as_s?v[ae])\w+) <- function", code, re.MULTILINE)
    methods = re.findall(r"^([a-zA-Z._]+?)\.((?:summary\.)?cv_\w+) <- function", code, re.MULTILINE)
    methods += re.findall(r"^(`[$\[]+)\.(cv_\w+)` <- function", code, re.MULTILINE)
    methods = [(f'"{name[1:]}"' if name[0] == "`" else name, kind) for name, kind in methods]
    exports = [*(f"cv_{name}" for name in verbs()), *own, "augment", "glance", "tidy"]
    lines = [
        f"# {NOTICE}",
        *sorted(f"export({name})" for name in exports),
        *sorted(f"S3method({_SUGGESTED.get(name, '')}{name}, {kind})" for name, kind in methods),
        "importFrom(generics, augment, glance, tidy)",
        "importFrom(stats, anova, coef, confint, fitted, logLik, nobs, predict, residuals, sigma)",
        "importFrom(stats, df.residual, simulate, update, vcov)",
    ]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    return re.sub(r"([\\%{}])", r"\\\1", text)


def _prose(lines: list[str]) -> str:
    """Lines of a docstring as Rd."""
    blocks = []
    for block in re.split(r"\n\s*\n", "\n".join(lines).strip()):
        if block.lstrip().startswith(".. math::"):
            formula = " ".join(block.split(".. math::")[1].split())
            blocks.append(_formula("deqn", formula))
        else:
            pieces = re.split(r"(:math:`[^`]+`|``.+?``|`\w+`)", " ".join(block.split()))
            blocks.append(
                textwrap.fill(
                    "".join(map(_inline, pieces)),
                    100,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
            )
    return "\n\n".join(blocks)


def _formula(macro: str, latex: str) -> str:
    return f"\\{macro}{{{latex}}}{{{plain_formula(latex)}}}"


def _inline(piece: str) -> str:
    name = piece.strip("`")
    if piece.startswith(":math:"):
        return _formula("eqn", piece[7:-1])
    if piece.startswith("`") and not piece.startswith("``") and name in verbs():
        return f"\\code{{\\link{{cv_{name}}}}}"
    if piece.startswith("`"):
        return f"\\verb{{{_escaped(respelled(name))}}}"
    return _escaped(respelled(piece))


def help_page(name: str, function: Callable[..., Any]) -> str:
    """One verb's Rd file."""
    doc = NumpyDocString(inspect.getdoc(function) or "")
    items = []
    for parameter in doc["Parameters"]:
        text = " ".join(parameter.desc)
        text = _ARGUMENTS.get(parameter.name, text + _EXTRAS.get(parameter.name, ""))
        if choices := re.findall(r'"[^"]+"', parameter.type):
            text += f" Choices: {', '.join(f'``{each}``' for each in choices)}."
        items.append(f"\\item{{{parameter.name}}}{{{_prose([text])}}}")
    items.append("\\item{...}{Nothing. The arguments after it must be named in full.}")
    returned = [line for each in doc["Returns"] for line in each.desc] or ["Nothing."]
    title = re.sub(r" \(.*\)$", "", " ".join(doc["Summary"]).rstrip("."))
    cited = (inspect.getdoc(function) or "").split("\nExamples\n")[0]
    related = [each[0] for names, _ in doc["See Also"] for each in names]
    example = r_example(name, "\n".join(doc["Examples"])).replace("%", "\\%")
    sections = {
        "name": f"cv_{name}",
        "alias": f"cv_{name}",
        "encoding": "UTF-8",
        "title": _prose([title]),
        "description": _prose([*doc["Summary"], "", *doc["Extended Summary"], "", *doc["Notes"]]),
        "usage": "\n" + _call(f"cv_{name}", formals(function), "") + "\n",
        "arguments": "\n".join(["", *items, ""]) if items else "",
        "value": _prose(returned),
        "references": "\n\n".join(_prose([each]) for each in references(cited)),
        "seealso": "".join(
            f"\\code{{\\link{{cv_{each}}}}}, " for each in related if each in verbs()
        )
        + "\\link{cv_result} for what can be done with a result.",
        "examples": _IF_PYTHON.replace("CODE", example),
    }
    body = (f"\\{section}{{{text}}}" for section, text in sections.items() if text)
    return "\n".join([f"% {NOTICE}", *body]) + "\n"


def _with_version(file: Path) -> str:
    return re.sub(r"^([Vv]ersion:) .*", rf"\1 {__version__}", file.read_text(), flags=re.MULTILINE)


def generated() -> dict[Path, str]:
    """Every generated file and its text."""
    pages = {
        PACKAGE / "man" / f"cv_{name}.Rd": help_page(name, each) for name, each in verbs().items()
    }
    code = {PACKAGE / "R" / "verbs.R": wrappers(), PACKAGE / "NAMESPACE": namespace()}
    versioned = (PACKAGE / "DESCRIPTION", PACKAGE.parents[1] / "CITATION.cff")
    return code | pages | {file: _with_version(file) for file in versioned}


def vignette_is_current() -> bool:
    """Whether the built vignette was made from today's source, of which it keeps a copy."""
    copy = BUILT / VIGNETTE.name
    return copy.exists() and copy.read_text() == VIGNETTE.read_text()


def build_vignette() -> None:
    """Run the vignette with the installed R package."""
    BUILT.mkdir(parents=True, exist_ok=True)
    code = (
        "stopifnot(causalvar:::examples_can_run()); places <- commandArgs(TRUE); "
        "tools::buildVignette(places[1], places[2], tangle = FALSE)"
    )
    subprocess.run(["Rscript", "-e", code, VIGNETTE, BUILT], check=True)
    shutil.copyfile(VIGNETTE, BUILT / VIGNETTE.name)


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content)
    if not vignette_is_current():
        build_vignette()
