import gzip
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from causalvar.core import limits

CLEAN = pd.DataFrame(
    {"gdp": [1.234, 2.345, 3.125, 4.875, 5.001], "rate": [5, np.nan, 3, 2, 4]},
    pd.period_range("1960Q2", periods=5, freq="Q", name="date"),
)
DATED = CLEAN.to_timestamp().reset_index()
ROWS = [list(DATED), *DATED.astype(object).where(DATED.notna(), None).to_numpy().tolist()]


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate([["A title"], [], *ROWS]):
        for column, cell in enumerate(cells):
            sheet.write(
                row, column, cell, xlwt.easyxf(num_format_str="0.0" if column else "M/D/YY")
            )
    return written(book.save)


NUMBERS = CLEAN.to_csv(sep=" ", na_rep="NaN", index=False, header=False).splitlines()
GRETL = (
    '<?xml version="1.0"?><!DOCTYPE gretldata SYSTEM "gretldata.dtd">'
    '<gretldata frequency="4" startobs="1960:2" type="time-series"><variables>'
    '<variable name="gdp"/><variable name="rate"/></variables><observations>'
    + "".join(f"<obs>{row.replace('NaN', 'NA')}</obs>" for row in NUMBERS)
    + "</observations></gretldata>"
).encode()
FILES = {
    "xlsx": xlsx(
        about=[["Made in"], ["release", 3]], data=[["A title"], [], *ROWS, ["Source: us"]]
    ),
    "xls": xls(),
    "stata": written(
        lambda to: DATED.to_stata(to, convert_dates={"date": "tq"}, write_index=False)
    ),
    "stata 118": written(lambda to: DATED.to_stata(to, version=118)),
    "parquet": written(CLEAN.to_parquet),
    "parquet column": written(DATED.to_parquet),
    "gretl": GRETL,
    "packed gretl": gzip.compress(GRETL),
    "jmulti": "\r\n".join(
        ["/* 2 series,", "1960 1961 */", "<1960 Q2>", "gdp\trate", *NUMBERS]
    ).encode(),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / "data"

    def read(content, **options):
        path.write_bytes(content)
        return cv.read(path, **options)

    return read


@pytest.mark.parametrize("kind", FILES)
def test_formats_are_told_by_their_content(read, kind):
    pd.testing.assert_frame_equal(read(FILES[kind]), CLEAN)


def test_two_sheets(read):
    book = xlsx(US=ROWS, UK=[["date", "a", "b"], *ROWS[1:]])
    with pytest.raises(cv.DataError, match=r"'US' and 'UK' .* sheet='US'"):
        read(book)
    assert read(book, sheet="uk").columns.tolist() == ["a", "b"]


def test_two_tables_side_by_side(read):
    years = [[1990 + n, 7.5 + n] for n in range(4)] + [[None, None]]
    rows = [[*year, None, *row] for year, row in zip(years, ROWS[1:], strict=True)]
    book = xlsx(data=[["Annual", None, None, "Quarterly"], [None, "gdp", None, *ROWS[0]], *rows])
    with pytest.raises(cv.DataError, match=r"table=1 .*annual.* table=2 .*quarterly"):
        read(book)
    assert read(book, table=1)["gdp"]["1993"] == 10.5
    pd.testing.assert_frame_equal(read(book, frequency="quarterly"), CLEAN)


def test_a_stray_cell_far_to_the_right(read):
    book = xlsx(data=[*ROWS, [None] * 16_000 + ["x"]])
    pd.testing.assert_frame_equal(read(book), CLEAN)


def test_text_cells_do_not_change_stored_numbers(read):
    book = xlsx(data=[["a", "b"], [1.234, "0,5"], ["2,5", "1,25"], [3.456, 2]])
    assert read(book).to_numpy().tolist() == [[1.234, 0.5], [2.5, 1.25], [3.456, 2]]


def test_a_missing_reader_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(cv.DataError, match="pip install pyarrow"):
        read(FILES["parquet"])


def test_a_missing_file_gets_the_nearest_name(tmp_path):
    (tmp_path / "macro.csv").touch()
    with pytest.raises(cv.DataError, match=r"no such file. Did you mean .*macro\.csv"):
        cv.read(tmp_path / "marco.csv")


def test_files_that_unpack_to_something_huge(read):
    stream, blanks = io.BytesIO(FILES["xlsx"]), b" " * 40_000_000
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings2.xml", blanks)
    for content in (stream.getvalue(), gzip.compress(blanks, 1)):
        with pytest.raises(cv.DataError, match=r"unpacks to: .* over the limit"):
            read(content)


def test_sizes_past_the_limits(read, monkeypatch):
    with pytest.raises(cv.DataError, match=r"columns: .* limit"):
        read(b"1," * 200_000)
    monkeypatch.setattr(limits, "ROWS", 3)
    with pytest.raises(cv.DataError, match="lines: 9 is over the limit of 3"):
        read(b"1,2\n" * 9)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(cv.DataError, match="bytes: 36 is over the limit of 10"):
        read(b"1,2\n" * 9)


def test_xml_entities_are_not_expanded(read):
    with pytest.raises(cv.DataError, match="Entities"):
        read(b'<!DOCTYPE g [<!ENTITY a "1 2">]><gretldata>&a;</gretldata>')


@settings(max_examples=150)
@given(st.sampled_from(list(FILES)), st.floats(0, 1), st.binary(max_size=6), st.booleans())
def test_any_damage_gives_a_table_or_a_data_error(read, kind, share, noise, cut):
    content = FILES[kind]
    place = int(share * len(content))
    try:
        data = read(content[:place] + noise + (b"" if cut else content[place + len(noise) :]))
    except cv.DataError:
        return
    assert (data.dtypes == "float64").all()
