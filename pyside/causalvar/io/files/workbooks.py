"""The sheets of workbooks as grids."""

import datetime
import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from causalvar.core.errors import library_warnings
from causalvar.io.files.grid import Grid, as_grid
from causalvar.io.files.options import GRID_CELLS, within_file_limit
from causalvar.io.numbers import Stored

# Each sheet's name, whether it is visible, and how to read it.
Sheets = list[tuple[str, bool, Callable[[], Grid]]]


def xlsx_sheets(content: bytes) -> Sheets:
    """The sheets of an Excel workbook. A formula gives its last computed value."""
    import openpyxl

    with library_warnings("ignore"):  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )

    def cells(sheet: Any) -> Grid:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        with library_warnings("ignore"):
            return _grid(sheet.iter_rows(values_only=True))

    # openpyxl finds no sheet in the strict form of the format.
    return [
        (sheet.title, sheet.sheet_state == "visible", partial(cells, sheet))
        for sheet in book.worksheets
    ] or other_sheets(content)


def xls_sheets(content: bytes) -> Sheets:
    """The sheets of a workbook from Excel 2003 or earlier."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> Iterator[list[Any]]:
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    return [
        (sheet.name, not sheet.visibility, partial(_grid, rows(sheet))) for sheet in book.sheets()
    ]


def other_sheets(content: bytes) -> Sheets:
    """The sheets of an OpenDocument or a binary Excel workbook."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def cells(name: str) -> Grid:
        # It announces a new default for merged cells, which are not read here either way.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            sheet = book.get_sheet_by_name(name)
        within_file_limit(sheet.total_height * sheet.total_width, GRID_CELLS, "the sheet's cells")
        return _grid(sheet.to_python(skip_empty_area=False))

    return [
        (sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(cells, sheet.name))
        for sheet in book.sheets_metadata
    ]


def _grid(rows: Iterable[Sequence[Any]]) -> Grid:
    kept, count = [], 0
    for line, row in enumerate(rows, 1):
        count += len(row) + 10
        within_file_limit(count, GRID_CELLS, "the sheet's cells")
        if row.count(None) < len(row):
            cells = [_text(value) for value in row]
            while cells and not cells[-1]:
                cells.pop()
            kept.append((line, cells))
    return as_grid(kept)


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return Stored(repr(float(value)).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(value).strip()
