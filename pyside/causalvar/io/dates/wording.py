"""Dates in words that no single cell explains, rewritten as plain ones.

Words that stand in every label, or beside a number, only say "year" or "quarter", in whatever
language, and the numbers tell as much. Words that change from label to label name the month or
the quarter, and are looked up in the one language that knows them all.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from causalvar.io.dates.cell import ROMAN, part_of_year, spelling
from causalvar.io.dates.languages import fold, languages, part_names, words_in

_TIME_OF_DAY = re.compile(r"(?<![\d:])\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$")
_HAN_NUMBER = re.compile("[〇一二三四五六七八九十]+")
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ENGLISH = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ORDINALS = {"first": "i", "second": "ii", "third": "iii", "fourth": "iv"}
# Japan counts its years from these.
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018}
_ERA_YEAR = re.compile(rf"({'|'.join(_ERAS)}) ?(\d\d?|元)")
_LONGEST = 60
# Of the labels with a year, the share that must be alike; the rest are titles and notes.
_ALIKE = 0.7


class _Label(NamedTuple):
    year: int | None
    numbers: list[int]
    words: list[str]
    year_first: bool
    clock: str


def plain_dates(texts: Sequence[str]) -> list[str] | None:
    """The texts with their dates spelled plainly, if that makes more of them dates; else None.

    A month or a quarter without a year gets that of the label above it.
    """
    labels = {text: _label(text) for text in dict.fromkeys(texts) if 0 < len(text) < _LONGEST}
    dated = [text for text, label in labels.items() if label.year is not None]
    if all(map(spelling, labels)):
        return None
    if len(dated) < len(labels) / 4 and (own := _translated(_with_short_years(labels))):
        return [own.get(text, text) for text in texts]
    if not dated:
        return None
    plain = _with_years(list(texts), labels)
    if plain == list(texts) and not all(map(spelling, dated)):
        own = _translated({text: labels[text] for text in dated})
        plain = [own.get(text, text) for text in texts]
    return plain if plain != list(texts) else None


def _han(numeral: re.Match[str]) -> str:
    digits = [int(unicodedata.numeric(sign)) for sign in numeral[0]]
    if 10 not in digits:
        return "".join(map(str, digits))
    return str(10 * (digits[0] if digits[0] < 10 else 1) + digits[-1] % 10)


def _label(text: str) -> _Label:
    text = fold(text)
    if not text.isascii():
        text = (
            _HAN_NUMBER.sub(_han, text.replace("四半期", "季"))
            .replace("上半", " 1 半")
            .replace("下半", " 2 半")
        )
        text = _ERA_YEAR.sub(lambda x: f"{_ERAS[x[1]] + int(x[2].replace('元', '1'))} ", text)
    clock = _TIME_OF_DAY.search(text)
    text = text[: clock.start()] if clock else text
    text = re.sub(r"(?<!\d)((?:19|20)\d\d)(\d\d?)(\d\d)?(?!\d)", r"\1 \2 \3", text)
    numbers = re.findall("[0-9]+", text)
    years = [each for each in numbers if len(each) == 4 and "1300" <= each < "2700"]
    rest = [int(each) for each in numbers if each not in years]
    year = int(years[0]) if len(years) == 1 else None
    first = year is not None and numbers[0] == years[0]
    words = [_ORDINALS.get(word, word) for word in words_in(text)]
    return _Label(year, rest, words, first, f" {clock[0]}" if clock else "")


def _with_short_years(labels: dict[str, _Label]) -> dict[str, _Label]:
    """The worded labels that end in two digits, as in ``Jan-10``, with those as their year."""
    return {
        text: label._replace(year=label.numbers[-1], numbers=label.numbers[:-1])
        for text, label in labels.items()
        if label.words and label.numbers and re.search(r"(?<!\d)\d\d$", text) and label.year is None
    }


def _translated(labels: dict[str, _Label]) -> dict[str, str]:
    """A plain spelling of each label of the commonest shape; none unless most have one."""
    if len(labels) < 3:
        return {}
    count = Counter(len(label.numbers) for label in labels.values()).most_common(1)[0][0]
    alike = {text: label for text, label in labels.items() if len(label.numbers) == count}
    phrases = Counter(tuple(label.words) for label in alike.values())
    if len(alike) < max(3, _ALIKE * len(labels)) or count > 2:
        return {}
    named = _named_parts(phrases) if count < 2 else {}
    if named:
        parts = {text: named.get(tuple(label.words)) for text, label in alike.items()}
        return {
            text: _spelled(alike[text], *part) for text, part in parts.items() if part is not None
        }
    if sum(spelling(text) is not None for text in alike) > len(alike) / 2:
        return {}  # the others are slips
    # Beside a number, the words may differ by an ordinal's ending or by a weekday.
    usual = {phrase for phrase, _ in phrases.most_common((1, 4, 14)[count])}
    alike = {text: label for text, label in alike.items() if tuple(label.words) in usual}
    if len({(x.year, *x.numbers, x.clock) for x in alike.values()}) < _ALIKE * len(labels):
        return {}
    if count == 2 and all(x.numbers[1] == 4 >= x.numbers[0] for x in alike.values()):
        count = 1  # a quarter written as a fraction
    if count != 1 and any((label.year or 0) < 100 for label in alike.values()):
        return {}
    if count == 0:
        return {text: str(label.year) for text, label in alike.items()}
    if count == 2:
        return {text: _numbered_day(label) for text, label in alike.items()}
    highest = max(label.numbers[0] for label in alike.values())
    # Within one year, 1 to 4 may as well be the first months.
    short = any((label.year or 0) < 100 for label in alike.values())
    if highest > (4 if short else 53) or (
        highest <= 4 and len({label.year for label in alike.values()}) < 2
    ):
        return {}
    letter = "H" if highest <= 2 else "Q" if highest <= 4 else "M" if highest <= 12 else "W"
    return {text: f"{label.year:02}{letter}{label.numbers[0]}" for text, label in alike.items()}


def _numbered_day(label: _Label) -> str:
    first, second = label.numbers
    day = f"{label.year}-{first}-{second}" if label.year_first else f"{first}/{second}/{label.year}"
    return day + label.clock


def _spelled(label: _Label, kind: str, part: int) -> str:
    if kind == "month" and label.numbers and (label.year or 0) < 100:
        return f"{label.numbers[0]}-{_ENGLISH[part - 1]}-{label.year:02}{label.clock}"
    if kind == "month" and label.numbers:
        return f"{label.year}-{part}-{label.numbers[0]}{label.clock}"
    return f"{label.year:02}{kind[0].upper()}{part}"


def _named_parts(phrases: Counter[tuple[str, ...]]) -> dict[tuple[str, ...], tuple[str, int]]:
    """The month or quarter that each phrase names, in the language that knows the most."""
    if not 1 < len(phrases) < 200:
        return {}
    total = phrases.total()
    uses = Counter({word: 0 for phrase in phrases for word in phrase})
    for phrase, count in phrases.items():
        uses.update(dict.fromkeys(phrase, count))
    numerals = {word for word in uses if word in _ROMAN_MONTHS and uses[word] < _ALIKE * total}
    kind = "month" if numerals - set(ROMAN) else "quarter" if numerals - {"i", "ii"} else "half"
    roman = {word: (kind, _ROMAN_MONTHS.index(word) + 1) for word in numerals}
    best: dict[tuple[str, ...], tuple[str, int]] = {}
    # An ordinal's endings are no names, and need no search.
    worded = sum(len(word) > 2 or not word.isascii() for word in uses if uses[word] < total) > 1
    for language in (None, *(languages() if worded else ())):
        names = roman if language is None else part_names(language)
        found = {phrase: part for phrase in phrases if (part := _part_in(phrase, names))}
        if len(set(found.values())) > len(set(best.values())):
            best = found
        if len(set(best.values())) == min(len(phrases), 12):
            break
    known = sum(phrases[phrase] for phrase in best)
    return best if len(set(best.values())) > 1 and known >= 0.9 * total else {}


def _part_in(words: tuple[str, ...], names: dict[str, tuple[str, int]]) -> tuple[str, int] | None:
    """The part that the longest run of words names; of ``Jan-Mar``, the last month."""
    for length in range(min(len(words), 4), 0, -1):
        for start in range(len(words) - length, -1, -1):
            if part := names.get(" ".join(words[start : start + length])):
                return part
    return None


def _with_years(texts: list[str], labels: dict[str, _Label]) -> list[str]:
    """Carry a year from a heading, or from the label of its first month, to the rows below."""
    lone = [text for text in texts if text in labels and labels[text].year is None]
    if len(lone) < 0.4 * sum(map(bool, texts)):
        return texts
    if not lone_parts(lone):
        return texts
    # The first month, which has the year beside it, may be the only one never to stand alone.
    rests = {text: re.sub(r"\d{4}", "", text) for text, label in labels.items() if label.year}
    beside = [rests[text] for text in texts if text in rests and not spelling(text)]
    parts, firsts = lone_parts(lone), lone_parts([*lone, *beside])
    plain, year = list(texts), None
    for row, text in enumerate(texts):
        if found := spelling(text):
            year = found.year
        elif text in labels and (label := labels[text]).year:
            year = label.year
            first = firsts.get(rests[text])
            plain[row] = f"{year}{first}" if first else text if label.numbers else str(year)
        elif text in parts:
            if year is None:  # the year may stand below its months, if the newest come first
                return texts
            plain[row] = f"{year}{parts[text]}"
    carried = sum(text in parts and plain[row] != text for row, text in enumerate(texts))
    return plain if carried > len(lone) / 2 else texts


def lone_parts(texts: Sequence[str]) -> dict[str, str]:
    """``Q1``, ``M1``, ``H1`` or ``W1`` for each text that names a part of some year."""
    counts = Counter(text for text in texts if 0 < len(text) < _LONGEST)
    if not 1 < len(counts) < 80:
        return {}
    known = {text: part for text in counts if (part := part_of_year(fold(text)))}
    if len(known) >= 0.9 * len(counts) and len({kind for kind, _ in known.values()}) == 1:
        return {text: f"{kind[0].upper()}{part}" for text, (kind, part) in known.items()}
    # As if each had been written out with its year, in as many years as it occurs.
    labels = {
        f"{year}|{text}": _label(text)._replace(year=year, year_first=True)
        for text, count in counts.items()
        for year in range(2000, 2000 + min(count, 20))
    }
    plain = _translated(labels).items()
    return {text[5:]: part[4:] for text, part in plain if part[4:5].isalpha()}
