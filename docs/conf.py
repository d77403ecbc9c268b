"""Sphinx's settings for the manual. ``make docs`` builds it."""

import contextlib
import io
import re
import sys
import textwrap
from pathlib import Path
from warnings import catch_warnings

from sphinx.application import Sphinx

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import causalvar as cv
from causalvar.core.record import RECORDS
from causalvar.models.base.graph_export import Exportable
from scripts.bibliography import works

project = "causalvar"
release = cv.__version__
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
nitpicky = True
default_role = "any"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = f"causalvar {release}"
html_show_copyright = html_copy_source = html_use_index = False
# A browser does not let a page on disk read the others for their excerpts.
html_show_search_summary = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
# MathJax's menu can ask for parts that are fetched from the network.
mathjax3_config = {"options": {"enableMenu": False}}


def draw_gallery(app: Sphinx, name: str, source: list[str]) -> None:
    """Run a gallery page's code, and show its output and its ``figure`` below the last block."""
    blocks = list(re.finditer(r"^```python\n(.*?)^```\n", source[0], re.DOTALL | re.MULTILINE))
    if not name.startswith("gallery/") or not blocks:
        return
    made: dict = {}
    with contextlib.redirect_stdout(io.StringIO()) as printed, catch_warnings(record=True) as said:
        exec(compile("\n".join(block[1] for block in blocks), f"docs/{name}.md", "exec"), made)
    warned = [f"Warning: {each.message}" for each in said if each.category is cv.CausalVarWarning]
    output = "\n".join([*(textwrap.fill(each, 88) for each in warned), printed.getvalue()]).strip()
    picture = Path(app.srcdir, name).with_suffix(".png")
    made["figure"].savefig(picture, dpi=130)
    shown = f"\n```text\n{output}\n```\n" * bool(output) + f"\n![Its figure]({picture.name})\n"
    source[0] = source[0][: blocks[-1].end()] + shown + source[0][blocks[-1].end() :]


def list_results(_app: Sphinx, name: str, source: list[str]) -> None:
    """Describe each kind of result, exported or not."""
    if name == "results":
        for attribute in cv.__all__:
            getattr(cv, attribute)
        kinds = {kind for kind in RECORDS.values() if issubclass(kind, cv.Result)} | {Exportable}
        for kind in [cv.Result, *sorted(kinds - {cv.Result}, key=lambda kind: kind.__name__)]:
            home = "causalvar" if kind.__name__ in cv.__all__ else kind.__module__
            source[0] += (
                f"\n```{{eval-rst}}\n.. autoclass:: {home}.{kind.__name__}()\n"
                "   :members:\n   :show-inheritance:\n```\n"
            )


def spell_out_references(_app: Sphinx, *described: list[str]) -> None:
    """Replace each key under a docstring's References by the bibliography's entry."""
    lines = described[-1]
    lines[:] = [f"{works()[line]}\n" if line in works() else line for line in lines]
    lines[:] = "\n".join(lines).split("\n")


def setup(app: Sphinx) -> None:
    """Connect the three hooks."""
    app.connect("source-read", draw_gallery)
    app.connect("source-read", list_results)
    app.connect("autodoc-process-docstring", spell_out_references, priority=900)
