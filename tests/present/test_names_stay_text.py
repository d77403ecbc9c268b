"""A name that looks like markup is shown as it is, and is never obeyed."""

import functools
import html
import re
from html.parser import HTMLParser

import pytest
from matplotlib.text import Text

from causalvar.present.latex import escape
from every_model import VERBS, data, model_and_names

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

# The second is no valid mathematics, so that drawing it as such would raise an error.
NAMES = ["<script>", r"$\no_1^$", "50% & up", '=1+1"{']
_ON = {"arrow_support": "found", "check_structure": "parents", "compare": "gets"}
CASES = [(_ON.get(verb, "var"), verb) for verb in VERBS if verb != "simulate"]
CASES += [(kind, "itself") for kind in ("found", "ab", "volatility", "sem")]


@functools.cache
def result_of(kind, verb):
    frame = data(60).set_axis(NAMES, axis=1)
    return VERBS[verb](*model_and_names(kind, frame, NAMES))


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.seen = set()
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.seen.add(tag)


@pytest.mark.parametrize(("kind", "verb"), CASES)
def test_in_html_and_latex(kind, verb):
    result = result_of(kind, verb)
    page = result._repr_html_()
    assert "script" not in Tags(page).seen
    if NAMES[0] in repr(result):
        assert NAMES[0] in html.unescape(page)
    latex = result.to_latex()
    assert not any(name in latex for name in NAMES)
    body = re.sub(r"(?m)^%.*", "", latex)
    assert not re.search(r"(?<!\\)[%^_<]", body)


def test_latex_spells_out_its_special_characters():
    assert escape("50% & $x_1$") == r"50\% \& \$x\_1\$"
    assert escape("a--b!`") == r"a-{}-b!\textasciigrave{}"
    assert r"50\% \& up" in result_of("var", "itself").to_latex()


def test_in_every_kind_of_plot():
    results = {each._chart: each for each in (result_of(*case) for case in CASES) if each._chart}
    for result in [*results.values(), result_of("var", "itself"), result_of("found", "itself")]:
        texts = result.plot().findobj(Text)
        assert not any(text.get_parse_math() for text in texts if "$" in text.get_text())
    assert any(text.get_text() == NAMES[1] for text in texts)


def test_in_dot():
    dot = result_of("found", "itself").to_dot()
    labels = re.findall(r'\[label="((?:[^"\\]|\\.)*)"\]', dot)
    assert [html.unescape(re.sub(r"\\(.)", r"\1", label)) for label in labels] == NAMES
