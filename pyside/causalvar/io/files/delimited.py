"""Splitting text into cells, by the separator that makes the most of them numbers."""

import csv
import io
import re
from collections import Counter

from causalvar.core import limits
from causalvar.core.errors import DataError
from causalvar.io import numbers
from causalvar.io.dates.cell import spelling
from causalvar.io.files.grid import DATE, EMPTY, NUMBER, TEXT, Grid, as_grid, kind_of
from causalvar.io.files.options import COLUMNS, GRID_CELLS, within_file_limit

Rows = list[tuple[int, list[str]]]

BLANKS, WIDE_BLANKS, NOTHING = " ", "  ", "\n"
_SEPARATORS = (";", "\t", "|", ",", WIDE_BLANKS, BLANKS, NOTHING)
_SAMPLE_LINES, _SAMPLE_SIGNS = 120, 40_000
_WORDS = {
    BLANKS: re.compile(r'"([^"]*)"|([^ \t]+)'),
    WIDE_BLANKS: re.compile(r'"([^"]*)"|([^ \t]+(?: [^ \t]+)*)'),
}
# In fixed widths, a long number comes close to the one before it, or touches it.
_DECIMAL = r"[0-9]*\.[0-9]+(?:[eEdD][-+][0-9]+)?"
_CROWDED = re.compile(rf"-?{_DECIMAL}(?:(?: -?|-){_DECIMAL})+")
_ONE_OF_CROWD = re.compile(rf"-?{_DECIMAL}")
# Code fences, and the rules of a table typed in Markdown or plain text.
_DECORATION = re.compile(r"^(?:```\w*|[ |+:]*[-=]{3,}+[-=|+: ]*)$", re.MULTILINE)


def text_grid(text: str, separator: str | None = None) -> Grid:
    """The cells of a text file."""
    within_file_limit(text.count("\n"), limits.ROWS, "the file's lines")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, separator = text[declared.end() :], separator or declared[1]
    most = max(text.count(sign) for sign in ",;\t|")
    within_file_limit(most, GRID_CELLS, "the file's cells")
    within_file_limit(most // (text.count("\n") + 1), COLUMNS, "the file's columns")
    text = _DECORATION.sub(lambda rule: rule[0] if rule[0] == "---" else "", text)
    separator = separator or find_separator(text)
    return as_grid(split(text, separator), BLANKS if separator == WIDE_BLANKS else separator)


def find_separator(text: str) -> str:
    """The separator under which the first lines look most like a table of numbers."""
    lines = [line for line in text[: 50 * _SAMPLE_SIGNS].split("\n", 2000)[:2000] if line.strip()]
    sample, size = [], 0
    for line in lines[:_SAMPLE_LINES]:
        sample.append(line[:_SAMPLE_SIGNS])
        size += len(line)
        if size > _SAMPLE_SIGNS and len(sample) > 12:
            break
    head = "\n".join(sample)
    present = [each for each in _SEPARATORS if each in head or each.isspace()]
    return max(present, key=lambda each: _merit(head, each))


def _merit(head: str, separator: str) -> tuple[float, bool]:
    """The share of the text that is in numbers and dates, and whether a row of names fits."""
    try:
        rows = [row for _, row in split(head, separator) if any(row)]
    except DataError:  # a stray quote, which is reported once the separator is known
        return _merit(head.replace('"', ""), separator) if '"' in head else (-1.0, False)
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    widths = Counter(len(row) for row in kinds if NUMBER in row)
    if not widths:
        return 0.0, False
    width = widths.most_common(1)[0][0]
    if width == 1 and separator != NOTHING:
        return 0.0, False
    # Counting digits, rather than cells, keeps the words of titles and notes out of the score.
    digits = [
        (
            sum(map(str.isdigit, cell)),
            kind != TEXT and not (separator == BLANKS and cell[-1:] == ","),
        )
        for row, row_kinds in zip(rows, kinds, strict=True)
        for cell, kind in zip(row, row_kinds, strict=True)
    ]
    share = sum(count for count, good in digits if good) / max(sum(c for c, _ in digits), 1)
    body = next(row for row in kinds if NUMBER in row and len(row) == width)
    filled = max(place for place, kind in enumerate(body) if kind != EMPTY) + 1
    firsts = [row[0] for row in rows[kinds.index(body) :][:3]]
    labelled = body[0] in (TEXT, DATE) or firsts in (["0", "1", "2"], ["1", "2", "3"])
    named = any(
        TEXT in row and NUMBER not in row and filled - labelled <= len(row) <= width + 1
        for row in kinds
    )
    return float(share > 0.9) or share, named


def split(text: str, separator: str) -> Rows:
    """Each line's number and stripped cells."""
    if separator == NOTHING:
        return [(n, [line.strip().strip('"')]) for n, line in enumerate(text.split("\n"), 1)]
    if separator in _WORDS:
        return _split_on_blanks(text, _WORDS[separator])
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for row in reader:
            if reader.line_num > line + 1 and any(_swallows_rows(c, separator) for c in row):
                raise csv.Error
            rows.append((line, [_unwrapped(cell) for cell in row]))
            line = reader.line_num + 1
    except csv.Error:
        raise DataError(f"line {line} has a quote that is never closed, or a huge cell.") from None
    return rows


def _swallows_rows(cell: str, separator: str) -> bool:
    lines = cell.split("\n")[1:]
    return sum(numbers.is_number(each.rpartition(separator)[2].strip()) for each in lines) > 1


def _unwrapped(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[-1] in "'\"":
        if cell[0] == cell[-1] == "'":
            return cell[1:-1].strip()
        if cell.startswith('="'):  # how exports keep Excel from reformatting a cell
            return cell[2:-1]
    return cell


def _split_on_blanks(text: str, word: re.Pattern[str]) -> Rows:
    rows = [
        (line, [cell for found in word.findall(content) for cell in _cells(*found)])
        for line, content in enumerate(text.split("\n"), 1)
    ]
    rows = [(line, row[1:] if row[:1] == ["#"] else row) for line, row in rows]
    # A date may itself hold a blank: "1959 Q1", "Jan 1959", "2020-01-31 16:00".
    dated = [row for _, row in rows if len(row) > 2 and _spell_one_date(row[0], row[1])]
    if len(dated) > len(rows) / 3:
        first = next(place for place, (_, row) in enumerate(rows) if row is dated[0])
        above = [row for _, row in rows[:first] if row]
        if not above or len(above[-1]) != len(dated[0]):
            for row in dated:
                row[:2] = [f"{row[0]} {row[1]}"]
    return rows


def _cells(quoted: str, plain: str) -> list[str]:
    if plain.count(".") > 1 and _CROWDED.fullmatch(plain):
        return _ONE_OF_CROWD.findall(plain)
    return [quoted.strip() or plain]


def _spell_one_date(first: str, second: str) -> bool:
    return TEXT in (kind_of(first), kind_of(second)) and spelling(f"{first} {second}") is not None
