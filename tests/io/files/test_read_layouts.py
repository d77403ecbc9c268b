"""Tables as vendors, statistical offices and R write them."""

import contextlib
import io
import subprocess
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import causalvar as cv
from causalvar.data.frames import long_form, with_exog

DATES = pd.period_range("2001Q1", periods=12, freq="Q", name="date")
CLEAN = pd.DataFrame(np.random.default_rng(0).normal(50, 5, (12, 2)).round(2), DATES, ["a", "b"])
ROWS = list(CLEAN.itertuples())
BODY = CLEAN.to_csv(header=False, lineterminator="\n")
FOUR = pd.concat([CLEAN, -CLEAN], axis=1)
ROMAN = ["I", "II", "III", "IV"]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return cv.read(path, **options)

    return read


def lines(head, spell, rows=ROWS):
    return "\n".join([head, *(spell(*row) for row in rows)])


def long(head, spell):
    return lines(
        head, spell, [(d, name, float(row[name])) for name in CLEAN for d, row in CLEAN.iterrows()]
    )


def packed(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods():
    def row(*cells):
        text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        day = '<table:table-cell office:value-type="date" office:date-value="{:%Y-%m-%d}"/>'
        number = '<table:table-cell office:value-type="float" office:value="{}"/>'
        kinds = {str: text, float: number, pd.Timestamp: day}
        return (
            f"<table:table-row>{''.join(kinds[type(x)].format(x) for x in cells)}</table:table-row>"
        )

    rows = row("date", "a", "b") + "".join(row(d.start_time, a, b) for d, a, b in ROWS)
    table = f'<table:table table:name="s">{rows}</table:table>'
    content = f"<office:document-content>{table}</office:document-content>"
    files = {"content.xml": content, "META-INF/manifest.xml": "<manifest:manifest/>"}
    return packed(mimetype="application/vnd.oasis.opendocument.spreadsheet", **files)


TWINS = {
    "bloomberg": f"Start,1/1/2001\n\n,a,b\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n{BODY}",
    "described": f"名称,a,b\n频率,季,季\n单位,亿元,%\n来源,央行,统计局\n{BODY}",
    "stamped": f",a,b\nStand vom,01.10.2024 12:00 Uhr,02.10.2024 09:00 Uhr\n{BODY}",
    "flags": lines("d,a,b", lambda d, a, b: f"{d},{a} p,{b}{'(r)' * (d.quarter == 1)}"),
    "year headings": lines(
        "p,a,b", lambda d, a, b: f"{d.year} год,,\n" * (d.quarter == 1) + f"{d.quarter} кв.,{a},{b}"
    ),
    "year headings over numbers": lines(
        "p,a,b", lambda d, a, b: f"{d.year},,\n" * (d.quarter == 1) + f"{d.quarter},{a},{b}"
    ),
    "year headings, newest first": lines(
        "p,a,b",
        lambda d, a, b: f"{d.year}\n" * (d.quarter == 4) + f"Q{d.quarter},{a},{b}",
        ROWS[::-1],
    ),
    "year headings in a column": lines(
        "y,q,a,b", lambda d, a, b: f"{d.year},,,\n" * (d.quarter == 1) + f",Q{d.quarter},{a},{b}"
    ),
    "year once": lines(
        "p,a,b", lambda d, a, b: f"{d.year} " * (d.quarter == 1) + f"{ROMAN[d.quarter - 1]},{a},{b}"
    ),
    "year last": lines(
        "a,b,Kvartal,År", lambda d, a, b: f"{a},{b},{d.quarter},{d.year}", ROWS[::-1]
    ),
    "sdmx": long(
        "FLOW,LAST UPDATE,item,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        lambda d, name, x: (
            f"X(1.0),0{ord(name) - 96}/10/24 23:00:00,{name},{d},{x},{'p' * (x > 55)}"
        ),
    ),
    "long with an id": long("date,id,name,x", lambda d, name, x: f"{d},{ord(name)},{name},{x}"),
    "long with merged names": long(
        "name,date,x", lambda d, name, x: f"{name * (d == DATES[0])},{d},{x}"
    ),
    "eurostat": CLEAN.T.rename("Q,{},DE".format).map("{} e".format).to_csv(sep="\t"),
    "across in two worded rows": "\n".join(
        [",2001,,,,2002,,,,2003,,,", "".join(f",{r} квартал" for r in ROMAN * 3), ""]
    )
    + CLEAN.T.to_csv(header=False),
    "zip with a readme": packed(**{"q.csv": CLEAN.to_csv(), "README.txt": "1,2\n3,4"}),
    "ods": ods(),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("twin", TWINS)
def test_a_layout_equals_its_clean_twin(read, twin):
    pd.testing.assert_frame_equal(read(TWINS[twin]), CLEAN)


@pytest.mark.parametrize("twin", ["flags", "sdmx"])
def test_flags_are_noted(read, twin):
    assert any("flags" in note and "'p'" in note for note in read(TWINS[twin]).attrs["notes"])


@pytest.mark.parametrize("size", ["k", "M", " bn", "b"])
def test_a_multiplier_is_no_flag(read, size):
    with pytest.raises(cv.DataError, match="not a number"):
        read(CLEAN.to_csv().replace(str(ROWS[3].a), f"{ROWS[3].a}{size}"))


@pytest.mark.parametrize(
    ("head", "names"),
    [
        (",US,,DE,\n,gdp,cpi,gdp,cpi\n,bn,%,bn,%", "US gdp,US cpi,DE gdp,DE cpi"),
        (",Out,,In,\n,pay,rent,tax,rent\n,D1,D4,D2,D4", "Out D1,Out D4,In D2,In D4"),
        ("Date,GDP,Prices,,Rate\n,,CPI,PPI,", "GDP,Prices CPI,Prices PPI,Rate"),
    ],
)
def test_names_in_several_rows(read, head, names):
    data = read(f"{head}\n{FOUR.to_csv(header=False)}")
    pd.testing.assert_frame_equal(data, FOUR.set_axis(names.split(","), axis=1))


def test_merged_cells(read):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Year", "Quarter", "US", None, "DE"])
    book.active.append([None, None, "gdp", "cpi", "gdp", "cpi"])
    for date, *values in FOUR.itertuples():
        book.active.append([date.year if date.quarter == 1 else None, f"Q{date.quarter}", *values])
    for cells in ("A1:A2", "B1:B2", "C1:D1", "E1:F1", "A3:A6"):
        book.active.merge_cells(cells)
    book.save(stream)
    names = ["US gdp", "US cpi", "DE gdp", "DE cpi"]
    pd.testing.assert_frame_equal(read(stream.getvalue()), FOUR.set_axis(names, axis=1))


def test_the_advice_on_a_doubtful_header_leads_to_the_other_names(read):
    text = f",a,b\n,output,prices\n{BODY}"
    assert "header=1" in read(text).attrs["notes"][0]
    pd.testing.assert_frame_equal(read(text, header=1), CLEAN)
    assert list(read(text, header=[1, 2])) == ["a output", "b prices"]


def test_the_advice_on_an_archive_leads_to_its_file(read):
    archive = packed(**{"q.csv": CLEAN.to_csv(), "m.csv": (2 * CLEAN).to_csv()})
    with pytest.raises(cv.DataError, match=r"sheet='q\.csv'"):
        read(archive)
    pd.testing.assert_frame_equal(read(archive, sheet="q.csv"), CLEAN)


def test_fixed_widths_whose_numbers_touch(read):
    values = np.random.default_rng(0).normal(0, 60, (150, 3)).round(4)
    assert (values[:, 1:] < -100).any()
    for width in (9, 10):
        text = "\n".join("".join(f"{x:{width}.4f}" for x in row) for row in values)
        np.testing.assert_array_equal(read(text), values)


def test_series_with_numbers_for_names(read):
    data = read(long("date,series,value", lambda d, name, x: f"{d},{ord(name)},{x}"))
    pd.testing.assert_frame_equal(data, CLEAN.set_axis(["97", "98"], axis=1))


def test_stacked_series_without_dates_raise_a_doubt(read):
    with pytest.warns(cv.CausalVarWarning, match="stack 2 series .* by='series'"):
        read(long("series,value", lambda _, name, x: f"{name},{x}"))


def test_units_survive_reading(read):
    panel = pd.concat({"UK": CLEAN, "US": 2 * CLEAN[2:]}, names=["land"])
    stacked = read(panel.to_csv(), by="land")
    pd.testing.assert_frame_equal(stacked.set_index("land", append=True).swaplevel(), panel)
    assert list(read(panel.to_csv())) == ["UK a", "UK b", "US a", "US b"]
    pd.testing.assert_frame_equal(long_form(read(panel.to_csv()), "land"), panel)


def test_too_many_columns_are_refused_from_the_first_lines(tmp_path):
    names = ",".join(f"x{place}" for place in range(6000))
    rows = "".join(f"{date}{',1.5' * 6000}\n" for date in pd.period_range("2000", periods=30))
    (tmp_path / "wide.csv").write_text(f'date,{names}\n{rows}"never closed')
    with pytest.raises(cv.DataError, match="6,000 is over the limit of 200"):
        with_exog(tmp_path / "wide.csv", None, narrow=True)


@pytest.mark.r
def test_what_r_saves(tmp_path):
    CLEAN.to_csv(tmp_path / "clean.csv", index=False)
    script = """
    m <- as.matrix(read.csv("clean.csv"))
    d <- data.frame(date = seq(as.Date("2001-01-01"), by = "quarter", length.out = 12), m)
    saveRDS(d[12:1, ], "frame.rds", compress = "xz")
    saveRDS(ts(m, start = 2001, frequency = 4), "ts.rds")
    saveRDS(zoo::zoo(m, d$date), "zoo.rds", ascii = TRUE)
    f <- function(x) x; v <- 1:5
    save(d, f, v, file = "one.RData"); save(d, m, file = "two.RData")
    """
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, check=True)
    for name in ("frame.rds", "ts.rds", "zoo.rds", "one.RData"):
        pd.testing.assert_frame_equal(cv.read(tmp_path / name), CLEAN)
    with pytest.raises(cv.DataError, match=r"'d' and 'm' .* sheet='d'"):
        cv.read(tmp_path / "two.RData")
    pd.testing.assert_frame_equal(cv.read(tmp_path / "two.RData", sheet="d"), CLEAN)


@pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")
def test_any_damage_gives_a_table_or_a_data_error(read):
    texts = [each for each in TWINS.values() if isinstance(each, str)]
    pieces = [*',;\t "\n.-/:', "", "2001", "Q1", "мая", "t", "year", "1e999", "²", "十", "9" * 30]
    rng = np.random.default_rng(0)
    for _ in range(150):
        text = texts[rng.integers(len(texts))]
        for place, length in rng.integers(0, [len(text) // 2, 12], (rng.integers(1, 4), 2)):
            text = text[:place] + pieces[rng.integers(len(pieces))] + text[place + length :]
        with contextlib.suppress(cv.DataError):
            assert (read(text).dtypes == "float64").all()
