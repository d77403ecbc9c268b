"""The names of months and quarters in the world's languages, from Babel's copy of the CLDR."""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from functools import cache

# A single cell is tried in these; a whole column in all.
WESTERN = ("en", "de", "de_AT", "fr", "es", "it", "pt", "nl")
_OTHER_SIGNS = str.maketrans(
    {"\u2013": "-", "\u2212": "-", "\u2010": "-", "\u2019": "'", "\u0131": "i", "\u200e": ""}
)


def fold(text: str) -> str:
    """Lower case, with plain digits, and without accents or odd spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.casefold()).translate(_OTHER_SIGNS)
        signs = (str(int(sign)) if sign.isdecimal() else sign for sign in text)
        text = "".join(sign for sign in signs if not unicodedata.combining(sign))
        text = unicodedata.normalize("NFC", text)  # Korean syllables are whole again
    return text.lower().strip()


def words_in(folded: str) -> list[str]:
    """The runs of letters in a text, in any script."""
    kept = (sign if unicodedata.category(sign)[0] in "LM" else " " for sign in folded)
    return "".join(kept).split()


def languages() -> Iterator[str]:
    """Every language, the most spoken first, and then each in its other scripts and lands."""
    from babel import localedata
    from babel.core import get_global

    share: dict[str, float] = {}
    for spoken in get_global("territory_languages").values():
        for language, facts in spoken.items():
            official = facts.get("official_status") is not None
            share[language] = share.get(language, 0) + official * facts["population_percent"]
    known = sorted(localedata.locale_identifiers())
    yield from sorted((x for x in known if "_" not in x), key=lambda x: -share.get(x, 0))
    yield from (x for x in known if re.fullmatch(r"[a-z]+_[A-Z][a-z]{3}|ar_(?:SY|MA|DZ)", x))


@cache
def part_names(language: str) -> dict[str, tuple[str, int]]:
    """What each name and each clear abbreviation stands for, as in ``("month", 3)``."""
    from babel import Locale

    locale = Locale.parse(language, resolve_likely_subtags=False)
    full: dict[str, set[tuple[str, int]]] = {}
    for kind, contexts in (("month", locale.months), ("quarter", locale.quarters)):
        for widths, width in itertools.product(contexts.values(), ("wide", "abbreviated")):
            for number, name in widths[width].items():
                if not any(map(str.isdecimal, name)):
                    words = [word for word in words_in(fold(name)) if word not in ("de", "d")]
                    full.setdefault(" ".join(words), set()).add((kind, number))
    short: dict[str, set[tuple[str, int]]] = {}
    for name, meanings in full.items():
        for length in range(3, len(name) if " " not in name else 0):
            short.setdefault(name[:length], set()).update(meanings)
    return {name: min(meanings) for name, meanings in (short | full).items() if len(meanings) == 1}


@cache
def western_months() -> dict[str, int]:
    """The number of each month's names in the ``WESTERN`` languages."""
    names = {"mrz": 3, "maerz": 3}  # as German spreadsheets and ASCII write it
    for language in reversed(WESTERN):
        names |= {name: n for name, (kind, n) in part_names(language).items() if kind == "month"}
    return names
