"""The works in ``docs/bibliography.md``, and the citations of them in any text."""

import functools
import re
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "bibliography.md"

_NAME = r"(?:Montiel |Tunnicliffe |van )?[A-Z][a-zà-ž][\w-]*"
_YEAR = r"(?:19|20)\d\d"
# "Kilian (1998)", "Kilian's (1998)", "(Kilian 1998)" or "(Geweke 1982, 1984; ...".
_CITATION = re.compile(
    rf"((?:{_NAME}(?:, | and ))*{_NAME})(?:'s|')? \(?({_YEAR}(?:, {_YEAR})*)(?=[),;])"
)


@functools.cache
def works() -> dict[str, str]:
    """Each entry in full, by its key, such as ``Kilian (1998)``."""
    entries = re.findall(r"^- (.+(?:\n  .+)*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    entries = [" ".join(entry.split()) for entry in entries]
    return {entry[: entry.index(")") + 1]: entry for entry in entries}


def citations(text: str) -> set[str]:
    """The keys of the works that a text cites by author and year, known or not."""
    text = " ".join(re.sub(r"^\s*#'?", "", text, flags=re.MULTILINE).split())
    return {
        _key(authors, year)
        for authors, years in _CITATION.findall(text)
        for year in years.split(", ")
    }


def _key(authors: str, year: str) -> str:
    """The key, less any capitalised words before it, as in "Following Bartlett, Kilian (1998)"."""
    key = f"{authors} ({year})"
    return max((each for each in works() if f", {key}".endswith(f", {each}")), key=len, default=key)
