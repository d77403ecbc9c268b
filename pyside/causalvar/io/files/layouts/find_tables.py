"""Finding the tables in a grid: where each begins and ends, among titles and notes."""

import re
from itertools import pairwise

import numpy as np

from causalvar.core.errors import DataError, counted
from causalvar.core.types import Array
from causalvar.io.dates.cell import spelling
from causalvar.io.dates.column import parse_dates
from causalvar.io.dates.finder import are_codes
from causalvar.io.dates.naming import bare, is_date_name
from causalvar.io.files.grid import DATE, EMPTY, MISSING, NUMBER, TEXT, Grid
from causalvar.io.files.layouts.header import (
    chosen_rows,
    header_rows,
    names_in,
    naming_rows,
    with_date_names,
)
from causalvar.io.files.layouts.wide_tables import table_across, unfolded
from causalvar.io.files.layouts.worded_dates import with_plain_dates
from causalvar.io.files.options import NoTableError, Options
from causalvar.io.files.raw_table import RawTable, text_column

_SUMMARY = re.compile(
    r"(?:grand )?totals?\b|sum(?:me)?\b|mean\b|average\b|gesamt|source|notes?\b|#"
)
_CODE_LABELS = {"transform", "tcode", "tcodes"}


def tables_in(grid: Grid, options: Options) -> list[RawTable]:
    """Every table in a grid, side by side or one under another."""
    grid = grid.without(options.missing_words)
    if not (grid.kinds == NUMBER).any():
        unsplit = grid.separator and len(grid.cells) > 2 and not (grid.kinds == DATE).any()
        hint = " If there are, name what parts them, as in separator=';'." if unsplit else ""
        raise NoTableError(f"there are no rows of numbers.{hint}")
    if (table := table_across(grid)) is not None:
        return [unfolded(table)]
    grid = with_plain_dates(grid)
    keys = _date_columns(grid)
    if len(keys) < 2:
        tables = _stacked_tables(grid, keys[0] if keys else None, options.header)
    else:
        edges = [0, *keys[1:], grid.cells.shape[1]]
        tables = [
            table
            for key, (left, right) in zip(keys, pairwise(edges), strict=True)
            for table in _stacked_tables(_part(grid, left, right), key - left, options.header)
        ]
    if not tables:
        raise NoTableError("there are no rows of numbers.")
    return [unfolded(table) for table in tables]


def _part(grid: Grid, left: int, right: int) -> Grid:
    rows = (grid.kinds[:, left:right] != EMPTY).any(axis=1)
    return Grid(grid.cells[rows, left:right], grid.lines[rows], None, grid.separator)


def _date_columns(grid: Grid) -> list[int]:
    """The column of dates of each table that stands beside another, or of the only one."""
    kinds = grid.kinds
    numbers = (kinds == NUMBER).sum(axis=0)
    dates, filled = (kinds == DATE).sum(axis=0), (kinds >= NUMBER).sum(axis=0)
    rows_of_numbers = (kinds == NUMBER).any(axis=1).sum()
    keys: list[int] = []
    for column in np.flatnonzero(numbers + dates).tolist():
        if dates[column] and are_codes(grid.cells[:5000, column][kinds[:5000, column] >= DATE]):
            continue
        apart = column == 0 or filled[column - 1] < 0.1 * filled[column]
        least = (
            min(3, rows_of_numbers) if keys else max(min(2, rows_of_numbers), 0.2 * numbers.max())
        )
        named = any(map(is_date_name, grid.cells[:30, column]))
        if dates[column] >= max(min(least, 20), 0.05 * numbers[column]) or (
            (apart or (named and keys)) and _runs_like_dates(grid, column)
        ):
            keys.append(column)
    own = keys[:1]
    for key in keys[1:]:
        between = [c for c in range(own[-1] + 1, key) if c not in keys and numbers[c] > 2]
        same_rows = (
            np.mean([(b or "?") in (a or "?") for a, b in grid.cells[:, [own[-1], key]]]) > 0.9
        )
        followed = key + 1 < len(numbers) and numbers[key + 1] > 2
        if between and followed and not same_rows:
            own.append(key)
    return own


def _runs_like_dates(grid: Grid, column: int) -> bool:
    """Whether numbers such as 1959 or 195901 run steadily down a column, one in every row."""
    texts = grid.cells[grid.kinds[:, column] == NUMBER, column]
    spelled = [text for text in texts[:2000] if spelling(text)]
    if len(spelled) < max(3, 0.9 * len(texts[:2000])) or parse_dates(spelled) is None:
        return False
    steps = np.diff([int(text[:4]) for text in spelled if text[:4].isdecimal()] or [0, 0])
    steady = len(steps) and max(np.isin(steps, (0, way)).mean() for way in (1, -1)) > 0.8
    rows = np.flatnonzero(grid.kinds[:, column] == NUMBER)
    # Years written only beside their first quarter do not mark the rows of data.
    unmarked = (grid.kinds[rows[0] : rows[-1], column] == EMPTY).mean()
    return bool(steady and steps.any() and unmarked < 0.4 and column + 1 < grid.cells.shape[1])


def _stacked_tables(grid: Grid, key: int | None, header: list[int] | None) -> list[RawTable]:
    is_number = grid.kinds == NUMBER
    if key is None:
        is_data = _undated_rows(grid)
    else:
        is_data = grid.kinds[:, key] == DATE
        for row in np.flatnonzero(is_number[:, key]):
            is_data[row] = spelling(grid.cells[row, key]) is not None
        is_number[:, key] = False
    rows = np.flatnonzero(is_data & (grid.lines > max(header or [0])))
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    longest = max(map(len, runs))
    # A title or a note may hold a date or a number too, but is no full row.
    usual = np.median(is_number[rows].sum(axis=1)) if len(rows) else 0
    real = [
        place
        for place, run in enumerate(runs)
        if is_number[run].any()
        and (len(run) >= min(4, longest) or is_number[run].sum(axis=1).min() >= usual)
    ]
    if not real:
        return []
    bodies = [runs[real[0]]]
    numeric = is_number[rows].any(axis=0)
    for run in runs[real[0] + 1 : real[-1] + 1]:
        between = range(bodies[-1][-1] + 1, run[0])
        if _starts_a_table(grid, between, key, numeric, bodies[-1][0]):
            bodies.append(run)
        else:
            bodies[-1] = np.concatenate([bodies[-1], run])
    bodies = [body for body in bodies if len(body) >= min(3, longest)] or bodies
    starts = [0, *(body[-1] + 1 for body in bodies[:-1])]
    stops = [*starts[1:], len(grid.cells)]
    return [
        _table(grid, range(start, stop), body, key, None if start else header)
        for start, stop, body in zip(starts, stops, bodies, strict=True)
    ]


def _undated_rows(grid: Grid) -> Array:
    is_number, is_text = grid.kinds == NUMBER, grid.kinds >= DATE
    numeric = is_number.sum(axis=0) > np.maximum(is_text.sum(axis=0) - 5, 0.02 * len(is_text))
    valued = (is_number | (grid.kinds == MISSING))[:, numeric].sum(axis=1)
    is_data = (valued > 0) & (valued >= is_text[:, numeric].sum(axis=1))
    for row in np.flatnonzero(is_text[:, 0]).tolist():
        is_data[row] &= not _SUMMARY.match(grid.cells[row, 0].lower())
    # Under the names, dashes stand for no unit rather than for no value.
    for row in range(int(is_number.any(axis=1).argmax())):
        is_data[row] &= not is_text[row, numeric].any() and set(grid.cells[row]) - {""} != {"-"}
    # pandas names columns 0, 1, 2 ... when they have no names.
    first = [cell for cell in grid.cells[0] if cell]
    is_data[0] &= len(first) < 2 or first != [str(place) for place in range(len(first))]
    # A first row such as "rate,2,10" is a header, but only if no other stands above it.
    is_data[0] &= not is_text[0, numeric].any()
    return is_data


def _starts_a_table(grid: Grid, between: range, key: int | None, numeric: Array, top: int) -> bool:
    """Whether the rows between two runs of data are the heading of another table."""
    worded = (grid.kinds[between][:, numeric] == TEXT).sum(axis=1)
    spaced = grid.lines[between.stop] - grid.lines[between.start - 1] > len(between) + 1
    if not spaced and _repeats_header(grid, between[-1], top) and len(between) == 1:
        return False
    return bool((worded > numeric.sum() / 2).any() and (spaced or numeric.sum() > 1)) or bool(
        spaced and key is not None and worded.any()
    )


def _repeats_header(grid: Grid, row: int, top: int) -> bool:
    return bool((grid.cells[max(top - 10, 0) : top] == grid.cells[row]).all(axis=1).any())


def _table(
    grid: Grid, own: range, body: Array, key: int | None, lines: list[int] | None
) -> RawTable:
    numeric = (grid.kinds[body] == NUMBER).any(axis=0)
    if key is not None:
        numeric[key] = False
    above = range(own.start, body[0])
    rivals = [] if lines else header_rows(grid, above, key, numeric)
    named = chosen_rows(grid, lines, above) if lines else []
    named = naming_rows(grid, rivals[0], above, numeric) if rivals else named
    header = rivals[0] if rivals else max(named, default=None)
    outside = np.setdiff1d(np.arange(own.start, own.stop), body)
    outside = np.setdiff1d(outside, named).astype(int)
    below_names = outside[outside > (body[0] - 2 if header is None else header)]
    _refuse_lost_rows(grid, below_names, body, key, numeric)
    notes = []
    if header is None:
        count = np.cumsum(numeric)
        names = [f"y{count[place]}" * int(flag) for place, flag in enumerate(numeric)]
        notes.append("The columns have no names, and were named y1, y2 and so on.")
    else:
        names = with_date_names(grid, names_in(grid, named, numeric), above)
        if other := [r for r in rivals if r not in named and TEXT in grid.kinds[r, numeric]]:
            notes.append(
                f"The names are those in {_lines(grid.lines[named])}. For others give their line, "
                f"as in header={grid.lines[other[0]]}."
            )
    if grid.fields is not None:
        names = _checked_widths(grid, names, header, body, notes)
    codes = None
    for row in above:
        if key is not None and bare(grid.cells[row, key]) in _CODE_LABELS:
            codes = dict(zip(names, grid.cells[row], strict=True))
            outside = outside[outside != row]
    if len(outside):
        notes.append(f"Skipped as titles or notes: {_lines(grid.lines[outside])} of the file.")
    if key is not None:
        next_to = outside[np.isin(outside, (body[0] - 1, body[-1] + 1))]
        if undated := [row for row in next_to if (grid.kinds[row, numeric] == NUMBER).all()]:
            notes.append(f"There are numbers, but no date, in {_lines(grid.lines[undated])}.")
    if key is None and (blank := body[-1] - body[0] - np.ptp(grid.lines[body])):
        notes.append(
            f"Skipped between the rows, which have no dates: {counted(-blank, 'empty line')}."
        )
    columns = [text_column(column) for column in grid.cells[body].T]
    return RawTable(names, columns, grid.lines[body], "line", grid.separator, None, codes, notes)


def _lines(lines: Array) -> str:
    runs = np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1)
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:6]]
    noun = "lines" if len(lines) > 1 else "line"
    return f"{noun} {', '.join(spans)}{' and more' if len(runs) > 6 else ''}"


def _refuse_lost_rows(
    grid: Grid, rows: Array, body: Array, key: int | None, numeric: Array
) -> None:
    """Raise if a row that would be skipped may well be data."""
    for row in rows:
        cells, kinds, line = grid.cells[row], grid.kinds[row], grid.lines[row]
        inside = body[0] < row < body[-1]
        if cells[0].startswith("#") or _repeats_header(grid, row, body[0]) * inside:
            continue
        if key is None:
            full = NUMBER in kinds[numeric] and EMPTY not in kinds[numeric]
            if inside or (full and not _SUMMARY.match(cells[0].lower())):
                text = next((cell for cell in cells[kinds >= DATE]), " ".join(cells).strip())
                column = int(np.argmax(cells == text))
                name = grid.cells[body[0] - 1, column] if body[0] else f"y{column + 1}"
                raise DataError(
                    f"column '{name}' has '{text[:60]}' in line {line}, which is not a number. "
                    "Mend or remove that line."
                )
            continue
        label, count = cells[key], (kinds[numeric] == NUMBER).sum()
        mistyped = (
            sum(map(str.isdigit, label)) > 2 and len(label) < len(grid.cells[body[0], key]) + 3
        )
        if count and (inside or mistyped):
            what = f"'{label}' is not a date" if label else "there is no date"
            raise DataError(f"line {line} holds numbers, but {what}. Mend or remove that line.")


def _checked_widths(
    grid: Grid, names: list[str], header: int | None, body: Array, notes: list[str]
) -> list[str]:
    """Refuse lines whose values may stand under the wrong names."""
    assert grid.fields is not None
    fields, kinds = grid.fields[body], grid.kinds[body]
    usual = int(np.bincount(fields).argmax())
    expected = usual if header is None else int(grid.fields[header])
    if usual == expected + 1 and (kinds[:, expected] != EMPTY).any() and _has_row_names(grid, body):
        names, expected = ["", *names[:-1]], usual
    named = max((place for place, name in enumerate(names) if name), default=0) + 1
    long = (fields > expected) & (kinds[:, named:] == NUMBER).any(axis=1)
    short = fields < min(named, expected)
    wrong = long | (fields != expected) if grid.separator == " " else long
    if wrong.any():
        row = int(wrong.argmax())
        hint = {
            ",": "A number with a comma in it needs quotes.",
            " ": "Write NA for a missing value, and quote a name that holds a space.",
        }.get(grid.separator or "", "Mend that line.")
        raise DataError(
            f"line {grid.lines[body[row]]} has {counted(int(fields[row]), 'field')}, but the table "
            f"has {counted(expected, 'column')}. {hint}"
        )
    if short.any():
        lines = _lines(grid.lines[body[short]])
        notes.append(f"The last columns have no fields, and so no values, in {lines}.")
    return names


def _has_row_names(grid: Grid, body: Array) -> bool:
    labels = grid.cells[body, 0]
    if (grid.kinds[body, 0] >= DATE).all():
        return True
    whole = all(re.fullmatch("[0-9]{1,9}", label) for label in labels)
    return whole and bool((np.diff(labels.astype(np.int64)) > 0).all())
