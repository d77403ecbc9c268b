import pytest

import causalvar as cv
from causalvar.present import fonts
from support import simulated


@pytest.mark.parametrize(
    ("name", "font"),
    [("物価", "Noto Sans CJK JP"), ("금리", "Noto Sans CJK JP"), ("दर", "Noto Sans Devanagari")],
)
def test_letters_that_no_font_has_get_one_note_with_the_font_to_install(name, font, monkeypatch):
    monkeypatch.setattr(fonts, "_installed", set)
    responses = cv.irf(cv.var(simulated(names=[name, "Δπ", "é"]), 1), 1, draws=0)
    with pytest.warns(cv.CausalVarWarning, match=f"Install the font '{font}',") as caught:
        responses.plot(shock=name, response=name)
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_letters_of_the_usual_font_need_no_note():
    cv.irf(cv.var(simulated(names=["цены", "Δπ", "é"]), 1), 1, draws=0).plot(shock="é")
