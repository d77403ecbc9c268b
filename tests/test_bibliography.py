"""Every work that is cited is in the bibliography, and every public function names its sources."""

import inspect
import re
from pathlib import Path

import pytest
from numpydoc.docscrape import NumpyDocString

import causalvar as cv
import causalvar_r
from scripts.bibliography import PAGE, citations, works

ROOT = Path(__file__).parents[1]
FOLDERS = ("docs", "pyside", "rbridge", "comparisons", "scripts", "tests")
TEXTS = {
    file.relative_to(ROOT).as_posix(): file.read_text(encoding="utf-8")
    for file in [*ROOT.glob("*.md"), *(f for each in FOLDERS for f in (ROOT / each).rglob("*"))]
    if file.suffix in (".md", ".py", ".R", ".Rd", ".Rmd") and file not in (PAGE, Path(__file__))
}
DATE = re.compile(r"(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]* \(")
# The only works whose sections and equations were compared with the text.
SEEN = ("Geweke", "Krolzig", "Wilson", "Granger")
FUNCTIONS = {
    name: getattr(module, name)
    for module in (cv, cv.datasets, causalvar_r)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
}
WITHOUT_A_LITERATURE = {"save", "load", "transform", "refit", "name_shocks", "us_macro"}


def test_citations_are_found_in_each_form():
    text = """Kilian's (1998) bands (Geweke 1982, 1984; Nobody and Else 2001). In Python, Brown,
    # Durbin and Evans (1975, section 2) on data of 1990, from 2020Q1."""
    assert citations(text) == {
        "Kilian (1998)",
        "Geweke (1982)",
        "Geweke (1984)",
        "Nobody and Else (2001)",
        "Brown, Durbin and Evans (1975)",
    }


def test_every_cited_work_is_in_the_bibliography():
    unknown = {
        (file, key)
        for file, text in TEXTS.items()
        for key in citations(text) - works().keys()
        if not DATE.match(key)
    }
    assert unknown == set()


def test_every_entry_is_mentioned():
    everything = " ".join(" ".join(TEXTS.values()).split())
    assert [key for key in works() if key.removesuffix(key[-7:]) not in everything] == []


def test_only_the_works_at_hand_are_cited_by_section():
    numbered = re.compile(
        r"(\w+)(?:'s)?\s+\(?(?:19|20)\d\d\)?,?\s+(?:section|chapter|equation|algorithm|theorem)"
        r"|([A-Z][^\W\d]+)\s+\(?(?:19|20)\d\d,\s+\d+\.\d"
    )
    found = [(file, each) for file, text in TEXTS.items() for each in numbered.finditer(text)]
    assert found
    assert [(file, each[0]) for file, each in found if (each[1] or each[2]) not in SEEN] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_names_its_relatives_and_sources(name):
    text = inspect.getdoc(FUNCTIONS[name])
    doc = NumpyDocString(text)
    related = {each[0].split(".")[-1] for names, _ in doc["See Also"] for each in names}
    assert related
    assert related <= FUNCTIONS.keys() - {name}
    assert set(doc["References"]) == citations(text)
    assert doc["References"] or name in {*WITHOUT_A_LITERATURE, *causalvar_r.__all__}
