"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from causalvar.core.types import Array

MISSING = frozenset(
    {"", ".", "..", "...", "\u2026", "-", "--", "---", "\u2013", "\u2014", "\u2212", ":", "?"}
    | {"na", "n/a", "n.a.", "n.a", "#n/a", "#na", "#n/a n/a", "(na)", "<na>", "nan", "-nan"}
    | {"nd", "n.d.", "n/d", "nc", "null", "none", "nil", "missing", "#nv", "#n/d", "k.a.", "\\n"}
    | {"#div/0!", "#value!", "#num!", "#ref!", "#null!", "#name?", "[x]", "(d)", "nat"}
)
# The many dashes, and the full-width forms of East Asian keyboards.
_PLAIN = {ord(dash): "-" for dash in "\u2212\u2013\u2012\u2010\u2011"}
_PLAIN |= {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}
_TRUTH = {"TRUE": 1.0, "True": 1.0, "true": 1.0, "FALSE": 0.0, "False": 0.0, "false": 0.0}
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|SEK|NOK|DKK|PLN|INR|BRL|kr"
_UNIT = rf"(?:(?:[A-Z]{{1,2}})?[$€£¥₹₩₽]|{_CODES})"
_NUMBER = re.compile(
    rf"'?(?P<open>\()?\s*(?P<sign>[+-]?)\s*{_UNIT}?\s*(?P<late>[+-]?|\()"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[\s'\u2019](?=[0-9]{3}))*)(?:[eEdD](?P<power>[+-]?[0-9]+))?"
    rf"\s*(?:%|{_UNIT})?\s*(?P<close>\)|-)?\s*%?"
)
_GROUPED = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{lakhs}[{group} ][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, group, lakhs in ((".", ",", "(?:,[0-9]{2})*"), (",", ".", ""))
}
# Provisional, revised, estimated, a break and the like; not k, m or bn, which change the value.
_FLAG = (
    r"(?!bn|(?<! )b)[bcdefnprsuz]{1,3}|[a-z]{0,3}[@|][A-Z]|[AEFPR]|[(\[][A-Za-z]{1,3}[)\]]"
    r"|[*\u2020\u2021#]{1,3}"
)
_FLAGGED = re.compile(
    rf"(?P<value>.*[0-9:]) ?(?P<flag>{_FLAG}|[\xb9\xb2\xb3\u2074-\u2079]\)?|(?<= )\(?[1-9]\))"
    r"|(?P<early>[eprEPR](?= )|\([eprEPR]\)|\*) ?(?P<late>.*[0-9])"
)


class Stored(str):
    """A number that a workbook stores as one, so that no decimal mark is in doubt."""


def is_missing(text: str) -> bool:
    """Whether a cell is empty or holds a usual mark for a missing value."""
    return text.lower() in MISSING


def unless_among(text: str, words: Collection[str]) -> str:
    """A cell, or the usual mark if it is one of the user's words for a missing value."""
    return "NA" if text.casefold() in words else text


def split_flag(text: str) -> tuple[str, str]:
    """``51.7 p`` as its value and its flag; any other text as it is, and no flag."""
    if len(text) < 40 and (found := _FLAGGED.fullmatch(text)):
        value = found["value"] or found["late"]
        if value == ":" or is_number(value):
            return value, found["flag"] or found["early"]
    return text, ""


def _split(text: str) -> tuple[str, str, str] | None:
    """The sign, the digits with their marks, and the power of ten."""
    found = _NUMBER.fullmatch(text.translate(_PLAIN)) if len(text) < 400 else None
    if found is None:
        return None
    bracket = "(" in (found["open"], found["late"])
    signs = found["sign"] + found["late"].strip("(") + (found["close"] or "").replace(")", "-")
    if len(signs) > 1 or bracket != (found["close"] == ")"):
        return None
    return signs, re.sub(r"[\s'\u2019]", " ", found["digits"]), found["power"] or "0"


def to_number(text: str, decimal: str) -> float | None:
    """A cell's value: NaN if it is marked as missing, and None if it is not a number."""
    if (decimal == "." or isinstance(text, Stored)) and "_" not in text:
        try:
            return float(text)
        except ValueError:
            pass
    if is_missing(text):
        return math.nan
    if text in _TRUTH:
        return _TRUTH[text]
    parts = _split(text)
    if parts is None or not _GROUPED[decimal].fullmatch(parts[1]):
        return None
    plain = re.sub(rf"[^0-9{decimal}]", "", parts[1]).replace(",", ".")
    return float(f"{parts[0]}{plain}e{parts[2]}")


def is_number(text: str) -> bool:
    """Whether a cell is a number by either decimal mark."""
    return not is_missing(text) and (
        to_number(text, ".") is not None or to_number(text, ",") is not None
    )


def decimal_marks(texts: Iterable[str]) -> dict[str, str]:
    """An example of a cell that needs ``.``, of one that needs ``,``, and of one that is ``?``."""
    examples: dict[str, str] = {}
    for text in texts:
        # Most cells can add nothing to what is known.
        if "," not in text and ("." not in text or ("." in examples and text.count(".") == 1)):
            continue
        marks = [mark for mark in ".," if to_number(text, mark) is not None]
        if marks and not is_missing(text) and not isinstance(text, Stored):
            examples.setdefault(marks[0] if len(marks) == 1 else "?", text)
    return examples


def to_numbers(texts: Sequence[str], decimal: str) -> tuple[Array, list[int]]:
    """A column's values, and the rows that hold text, which are NaN."""
    if decimal == "." and "_" not in "".join(texts):
        try:
            return np.array([float(text or "nan") for text in texts]), []
        except ValueError:
            pass
    values = [to_number(text, decimal) for text in texts]
    wrong = [row for row, value in enumerate(values) if value is None]
    return np.array(values, dtype=float), wrong
