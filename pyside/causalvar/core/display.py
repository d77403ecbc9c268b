"""The one door from a result to ``present``, opened on first use."""

from pathlib import Path
from typing import Any


def as_text(result: Any) -> str:
    """The printed summary."""
    from causalvar.present.text import summary_text

    return summary_text(result)


def as_html(result: Any) -> str:
    """The summary for a notebook."""
    from causalvar.present.html import summary_html

    return summary_html(result)


def as_latex(tables: Any, notes: Any, digits: int) -> str:
    """Tables as LaTeX."""
    from causalvar.present.latex import tables_latex

    return tables_latex(tables, notes, digits)


def as_figure(result: Any, **options: Any) -> Any:
    """The result's picture as a matplotlib Figure."""
    from causalvar.present.figure import figure_of

    return figure_of(result, **options)


def write_study(study: Any, folder: Any) -> Path:
    """A study's report and the files beside it."""
    from causalvar.present.report.folder import write_folder

    return write_folder(study, folder)
