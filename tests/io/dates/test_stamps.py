"""A stamp means its local day, and what only looks like a date is none."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import causalvar as cv

MONTHS = pd.period_range("2001-01", periods=30, freq="M")


def table(index):
    values = np.random.default_rng(0).normal(size=(len(index), 2)).round(3)
    return pd.DataFrame(values, index, ["a", "b"]).rename_axis("date")


@pytest.fixture
def read(tmp_path):
    def through_a_file(content, **options):
        (file := tmp_path / "data").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return cv.read(file, **options)

    return through_a_file


@pytest.mark.parametrize("offset", ["+08:00", "+00:00", "-05:00", "+0530", "+01", "Z", " CET"])
def test_an_offset_moves_no_day(read, offset):
    days = pd.bdate_range("2022-01-03", periods=30)
    text = table([f"{day}{offset}" for day in days])[::-1].to_csv()
    assert list(read(text).index) == list(days)


@pytest.mark.parametrize("first", ["2022-10-28", "2022-03-25"])
def test_hours_cross_a_change_of_the_clock(read, first):
    hours = pd.date_range(first, periods=100, freq="h", tz="Europe/Madrid")
    assert (read(table(hours)[::-1].to_csv()).index == hours).all()


@pytest.mark.parametrize("layout", ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%MZ"])
@pytest.mark.parametrize("days", [MONTHS.to_timestamp(), pd.bdate_range("2022-03", periods=40)])
def test_midnight_written_in_utc_is_the_next_day(read, layout, days):
    stamps = days.tz_localize("Europe/Berlin").tz_convert("UTC").strftime(layout)
    with pytest.warns(cv.CausalVarWarning, match="time zone"):
        found = read(table(stamps).to_csv())
    assert list(found.index) == list(MONTHS if len(days) == 30 else days)


def test_one_fixed_hour_on_each_last_day_stays_with_a_doubt(read):
    stamps = MONTHS.to_timestamp(how="end").normalize() + pd.Timedelta("15h")
    with pytest.warns(cv.CausalVarWarning, match="taken as written"):
        assert list(read(table(stamps).to_csv()).index) == list(MONTHS)


def test_keys_that_look_like_dates_are_text(read):
    rows = (
        f"{firm}-{year},{firm},{year},{firm / year}"
        for firm in range(1, 16)
        for year in range(2001, 2007)
    )
    text = "\n".join(["key,firm,year,pay", *rows])
    found = read(text, by="firm")
    assert (list(found), len(found), str(found.index[-1])) == (["firm", "pay"], 90, "2006")


def test_dates_in_the_metadata_do_not_turn_a_table(read):
    head = "Code,a,b,c\nFirst,Jan-1990,Jan-1990,Feb-1991\nLast,Dec-2004,Dec-2004,Dec-2004\n"
    found = read(head + table(MONTHS.strftime("%Y%m")).assign(c=1.5).to_csv(header=False))
    assert (list(found), list(found.index)) == (["a", "b", "c"], list(MONTHS))


def test_a_second_spelling_of_the_dates_and_a_confidential_cell(read):
    cells = table(MONTHS).astype(object)
    cells.insert(0, "period", MONTHS.strftime("%Y%b"))
    cells.iloc[3, 1] = ": @C"
    expected = table(MONTHS)
    expected.iloc[3, 0] = np.nan
    np.testing.assert_array_equal(read(cells.to_csv()), expected)


def test_a_strict_workbook(read):
    table(MONTHS.astype(str)).to_excel(plain := io.BytesIO())
    usual, strict = b"schemas.openxmlformats.org/", b"purl.oclc.org/ooxml/"
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(book := io.BytesIO(), "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for kind in (b"spreadsheetml/", b"officeDocument/"):
                part = part.replace(usual + kind + b"2006/", strict + kind)
            target.writestr(name, part)
    np.testing.assert_array_equal(read(book.getvalue()), table(MONTHS))
