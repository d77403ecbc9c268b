"""Fonts that can stand in for letters which the usual one lacks, and a note if none can."""

import functools
import unicodedata

import matplotlib as mpl
from matplotlib import font_manager

from causalvar.core.errors import listed
from causalvar.core.record import is_record
from causalvar.present.chart import Chart, Diagram

_CJK = ("CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL", "IDEOGRAPHIC", "FULLWIDTH")
_FALLBACKS = (
    "Noto Sans CJK JP", "Noto Sans CJK SC", "Hiragino Sans", "Arial Unicode MS", "Microsoft YaHei",
    "Malgun Gothic", "WenQuanYi Zen Hei", "Droid Sans Fallback",
)  # fmt: skip


def font_families(chart: Chart | Diagram) -> list[str]:
    """The user's fonts, and then those installed that can stand in for letters that they lack."""
    wanted = [*_FALLBACKS, *sorted(set(map(_noto_font, _letters(chart))))]
    return [*mpl.rcParams["font.family"], *(name for name in wanted if name in _installed())]


def missing_fonts(chart: Chart | Diagram) -> list[str]:
    """The fonts to install for the chart's letters that no installed one has."""
    properties = (font_manager.FontProperties(family=[name]) for name in font_families(chart))
    fonts = [font_manager.get_font(font_manager.findfont(each)) for each in properties]
    absent = (x for x in _letters(chart) if not any(font.get_char_index(ord(x)) for font in fonts))
    return sorted(set(map(_noto_font, absent)))


def font_advice(fonts: list[str]) -> str:
    """What to do about letters that are drawn as boxes."""
    return (
        f"Some letters are drawn as boxes in PNG and PDF files. Install the font {listed(fonts)}, "
        f"and delete matplotlib's list of fonts in '{mpl.get_cachedir()}'."
    )


@functools.cache
def _installed() -> set[str]:
    return {font.name for font in font_manager.fontManager.ttflist}


def _letters(value: object) -> set[str]:
    """The letters beyond ASCII in a chart's texts."""
    if isinstance(value, str):
        return {letter for letter in value if letter.isalpha() and not letter.isascii()}
    parts = vars(value) if is_record(value) else value
    parts = list(parts.values()) if isinstance(parts, dict) else parts
    return set().union(*map(_letters, parts)) if isinstance(parts, list) else set()


def _noto_font(letter: str) -> str:
    script = unicodedata.name(letter, "LATIN").split()[0]
    if script in ("LATIN", "GREEK", "CYRILLIC"):
        return "Noto Sans"
    return "Noto Sans CJK JP" if script in _CJK else f"Noto Sans {script.title()}"
