"""Write ``docs/reference.md`` from the docstrings. ``make generated`` runs it."""

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numpydoc.docscrape import NumpyDocString

import causalvar as cv
import causalvar_r
from causalvar.core.record import RECORDS

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"

_OPENING = """# Reference

Generated from the docstrings by `make generated`. In R, each verb is `cv_<verb>`. Only the names on
this page are public.

Every result has `notes`, `to_frame()`, `to_dict()`, `to_latex()` and, where a picture helps,
`plot()`. Bad input raises `DataError` or `ModelError`, both `CausalVarError`s and `ValueError`s. A
doubt that may make the numbers wrong also raises `CausalVarWarning`.
"""


def _prose(lines: list[str]) -> str:
    text = re.sub(
        r"\.\. math::(.*?)(?=\n\n|\Z)",
        lambda m: f"$${' '.join(m[1].split())}$$",
        "\n".join(lines),
        flags=re.DOTALL,
    )
    return re.sub(r":math:`(.+?)`", r"$\1$", text, flags=re.DOTALL).replace("``", "`").strip()


def _items(entries: list[Any]) -> str:
    return "\n".join(
        f"- `{each.name or each.type}`{f' ({each.type})' * bool(each.name and each.type)}: "
        + _prose([" ".join(each.desc)])
        for each in entries
    )


def _function(name: str, function: Callable[..., Any]) -> str:
    doc, signature = NumpyDocString(inspect.getdoc(function) or ""), inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    example = "\n".join(doc["Examples"]).strip()
    parts = [
        f"### {name}",
        f"`{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}`",
        _prose([*doc["Summary"], "", *doc["Extended Summary"], "", *doc["Notes"]]),
        _items(doc["Parameters"]),
        doc["Returns"] and f"Returns\n\n{_items(doc['Returns'])}",
        f"```pycon\n{example}\n```",
    ]
    return "\n\n".join(filter(None, parts))


def _result(kind: type) -> str:
    doc = NumpyDocString(inspect.getdoc(kind) or "")
    members = (
        f"- `{name}{'()' * callable(member)}`: {_prose(inspect.getdoc(member).splitlines()[:1])}"
        for name, member in vars(kind).items()
        if not name.startswith("_")
        and (callable(member) or isinstance(member, property))
        and member.__doc__
    )
    parent = kind.__mro__[1]
    kinship = f" It has the fields of [{parent.__name__}](#{parent.__name__.lower()})." * (
        parent not in (cv.Result, object)
    )
    summary = _prose([*doc["Summary"], "", *doc["Extended Summary"]]) + kinship
    fields = "\n".join(filter(None, [_items(doc["Attributes"]), *members]))
    return "\n\n".join(filter(None, [f"### {kind.__name__}", summary, fields]))


def reference() -> str:
    """The page's text."""
    public = {name: getattr(cv, name) for name in cv.__all__}
    verbs = {name: each for name, each in public.items() if inspect.isfunction(each)}
    verbs["datasets.us_macro"] = cv.datasets.us_macro
    verbs |= {f"causalvar_r.{name}": getattr(causalvar_r, name) for name in causalvar_r.__all__}
    contents = ", ".join(f"[{name}](#{name.replace('.', '')})" for name in verbs)
    results = [kind for _, kind in sorted(RECORDS.items()) if issubclass(kind, cv.Result)]
    parts = [
        _OPENING + "\n## Verbs",
        contents,
        *(_function(*each) for each in verbs.items()),
        "## Results",
        *map(_result, results),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference())
