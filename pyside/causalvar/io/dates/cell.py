"""What one cell says as a date, in any usual spelling."""

import re
from functools import lru_cache
from typing import NamedTuple

from causalvar.io.dates.languages import fold, western_months


class Spelling(NamedTuple):
    """A date as far as its own text settles it.

    The kinds are ``year``; ``half``, ``quarter``, ``month`` and ``week``, numbered by ``part``;
    ``part`` (``1959:1``, a quarter or a month); ``day`` (``part`` is the month); ``either``
    (``part`` and ``day`` in an order yet unknown); and ``number`` (``1959.25``, ``195901``).
    A year below 100 lacks its century.
    """

    kind: str
    year: int = 0
    part: int = 1
    day: int = 1
    seconds: float = 0.0


ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_MARKERS = {
    **dict.fromkeys(["q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "k"], "quarter"),
    **dict.fromkeys(["m", "mm", "month"], "month"),
    **dict.fromkeys(["h", "s", "half"], "half"),
    **dict.fromkeys(["w", "week"], "week"),
}
_PARTS = {"half": 2, "quarter": 4, "month": 12, "week": 53, "part": 53}
_FILLERS = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of)\b|^(?:fy|cy|yr)|\[yr\d{4}\]|[\[(][a-z][\])]$"
    r"|^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|(?<=\d) ?[pr]$|\*+$"
)
_CLOCK = re.compile(
    r"(?<=\d)[ t,:]+?(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?"
    r" ?(?:z|utc|gmt|[a-z]{1,2}[sde]t|[+-]\d\d(?::?\d\d)?)?$"
)
_NUMBER = re.compile(r"[12]\d{3}(?:[.,]\d+|\d|\d\d|\d{4})(?:\.0+)?", re.ASCII)
_TOKENS = re.compile(r"[a-z]+|[0-9]+")
_ALLOWED = re.compile(r"[a-z0-9][a-z0-9 ,./:_'()+-]*")
_EAST_ASIAN = str.maketrans({"年": "-", "月": "-", "日": ""})
_LONE_PART = re.compile(r"([a-z]*)\.? ?(\d\d?)(?:st|nd|rd|th|\.)? ?([a-z]*)\.?")


def part_of_year(folded: str) -> tuple[str, int] | None:
    """The kind and number of a part of a year that is named alone: ``q3``, ``iii``, ``march``."""
    word = folded.rstrip(".")
    if found := _LONE_PART.fullmatch(word):
        kind = _MARKERS.get(found[1] + found[3])
        return (kind, int(found[2])) if kind and 1 <= int(found[2]) <= _PARTS[kind] else None
    if word in ROMAN:
        return "quarter", ROMAN[word]
    month = western_months().get(word) if word.isalpha() and 2 < len(word) < 11 else None
    return ("month", month) if month else None


@lru_cache(maxsize=4096)
def spelling(text: str) -> Spelling | None:
    """The date that a text spells, or None."""
    if not 3 < len(text) < 50:
        return None
    text = _FILLERS.sub("", fold(text).translate(_EAST_ASIAN)).strip(" ,'")
    if _NUMBER.fullmatch(text):
        return Spelling("number", int(text[:4]))
    if fraction := re.fullmatch(r"(\d{4})[ .]+([1-4])/4", text):
        return Spelling("quarter", int(fraction[1]), int(fraction[2]))
    if not _ALLOWED.fullmatch(text):
        return None
    if re.fullmatch(r"\d{4}-\d\d-\d\d/\d{4}-\d\d-\d\d", text):  # pandas' weeks
        text = text[11:]
    clock = _CLOCK.search(text)
    if clock and len(tokens := _TOKENS.findall(text[: clock.start()])) == 3:
        found = _from_tokens(tokens)
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        seconds = 3600 * hour + 60 * int(clock[2]) + float(clock[3] or 0)
        return found and found._replace(seconds=seconds)
    if "+" in text:
        return None
    if re.fullmatch(r"\d+[.,]\d+(?:e-?\d+)?|\d+(?:[., ]\d{3})+(?:[.,]\d+)?|\d+:\d+:\d+", text) and (
        not re.fullmatch(r"(?:0[1-9]|1[0-2])\.(?:19|20)\d\d", text)
    ):
        return None
    return _from_tokens(_TOKENS.findall(text))


def _is_year(token: str) -> bool:
    return len(token) == 4 and 1000 <= int(token) < 3000


def _from_tokens(tokens: list[str]) -> Spelling | None:
    numbers = [token for token in tokens if token.isdigit()]
    words = [token for token in tokens if not token.isdigit()]
    if words == ["m", "d"]:  # 1959M01D31
        words = []
    if len(words) > 1 or not 1 <= len(numbers) <= 3 or any(len(each) > 4 for each in numbers):
        return None
    if len(numbers) == 3:
        return None if words else _from_three(*numbers)
    word = words[0] if words else ""
    years = [each for each in numbers if _is_year(each)]
    if word and not years:
        years = [each for each in numbers if len(each) == 2][-1:]
        if word in _MARKERS and _MARKERS[word] in ("month", "week") and tokens[0] != word:
            years = [each for each in numbers[:1] if len(each) == 2]
    if len(years) != 1:
        return _split_year(numbers) if not word else None
    numbers.remove(years[0])
    year, other = int(years[0]), int(numbers[0]) if numbers else None
    if len(word) > 2 and word not in _MARKERS and (month := western_months().get(word)):
        if other is None:
            return Spelling("month", year, month)
        return Spelling("day", year, month, other) if 1 <= other <= 31 else None
    if other is None:
        if word in ROMAN and year > 99:
            return Spelling("quarter", year, ROMAN[word])
        return None if word or year < 100 else Spelling("year", year)
    kind = _MARKERS.get(word) if word else "part"
    if kind and 1 <= other <= _PARTS[kind] and (kind != "part" or other <= 12):
        return Spelling(kind, year, other)
    return _split_year([years[0], *numbers]) if not word else None


def _split_year(numbers: list[str]) -> Spelling | None:
    """``1959/60``, a fiscal year, is dated by its start."""
    if len(numbers) == 2 and _is_year(numbers[0]) and len(numbers[1]) in (2, 4):
        start, end = map(int, numbers)
        if end in (start + 1, (start + 1) % 100):
            return Spelling("year", start)
    return None


def _from_three(first: str, second: str, third: str) -> Spelling | None:
    a, b, c = int(first), int(second), int(third)
    if _is_year(first):
        return Spelling("day", a, b, c) if 1 <= b <= 12 and 1 <= c <= 31 else None
    if len(first) <= 2 and 1 <= b <= 31 and len(second) <= 2:
        if _is_year(third):
            return Spelling("either", c, a, b) if 1 <= a <= 31 and min(a, b) <= 12 else None
        if len(third) == 2:
            return Spelling("either", c, a, b)
    return None
