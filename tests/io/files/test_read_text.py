import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv

CLEAN = pd.DataFrame(
    {
        "Größe": [1234.5, 1240.25, 998.0, 1301.75, 1290.5, 1310.0],
        "real rate": [-0.5, 0.25, np.nan, 1.5, -1.25, 2.0],
    },
    pd.period_range("1999Q3", periods=6, freq="Q", name="date"),
)
TEXT = CLEAN.to_csv(lineterminator="\n")
HEAD, BODY = TEXT.split("\n", 1)
LINES = BODY.splitlines()


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return cv.read(path, **options)

    return read


def styled(style, **options):
    return CLEAN.map(style, na_action="ignore").to_csv(**options)


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


TWINS = {
    "semicolons": CLEAN.to_csv(sep=";"),
    "tabs": CLEAN.to_csv(sep="\t"),
    "blanks": CLEAN.to_csv(sep=" ", na_rep="NA"),
    "printed": CLEAN.reset_index().to_string(index=False, col_space=14),
    "markdown": "|" + f"{HEAD}\n---,---,---\n{BODY}".replace(",", "|").replace("\n", "|\n|")[:-1],
    "decimal commas": CLEAN.to_csv(sep=";", decimal=","),
    "quoted decimal commas": CLEAN.to_csv(decimal=","),
    "thousands commas": styled("{:,.2f}".format),
    "thousands points": styled(german, sep=";"),
    "thousands spaces": styled(lambda x: german(x).replace(".", "\u202f"), sep=";"),
    "swiss": styled(lambda x: f"{x:,}".replace(",", "'")),
    "percent": styled("{} %".format),
    "dollars": styled(lambda x: f"(${-x:,})" if x < 0 else f"${x:,}"),
    "euros": styled(lambda x: f"{german(x)} €", sep=";").encode("cp1252"),
    "minus": TEXT.replace("-", "−"),
    "fortran": styled(lambda x: f"{x:.6E}".replace("E", "D")),
    "padded": TEXT.replace(",", " ,  "),
    "quoted": CLEAN.to_csv(quoting=1),
    "mac lines": TEXT.replace("\n", "\r"),
    "titles": f'Table 3, revised\nExported,2024-05-01\n\n{TEXT}\n"Source: ONS, 2024"\n1) est.\n',
    "comments": f"# made, by hand\n{HEAD}\n{BODY}# the end",
    "units": f"{HEAD}\n,bn,%\n{BODY}",
    "groups": f",Accounts,Markets\n{TEXT}",
    "details": f"Unit:,a,b\nMultiplier:,1,1\n{TEXT}",
    "total": f"{TEXT}Total,7375,2\n",
    "empty rows and columns": ",,,,\n" + "".join(f",{x},\n\n" for x in TEXT.splitlines()),
    "declared separator": "sep=;\n" + CLEAN.to_csv(sep=";"),
    "r csv": CLEAN.to_csv(index_label=""),
    "r table": CLEAN.to_csv(index_label=False, sep=" ", na_rep="NA"),
    "numbered too": CLEAN.reset_index().to_csv(),
    "newest first": CLEAN[::-1].to_csv(),
    "across": CLEAN.T.to_csv(),
    "across in two rows": ",1999,,2000,,,\n,Q3,Q4,Q1,Q2,Q3,Q4\n" + CLEAN.T.to_csv(header=False),
    "dates last": CLEAN.assign(when=CLEAN.index).to_csv(index=False),
    "long": CLEAN.melt(ignore_index=False).to_csv(),
    "text column": CLEAN.assign(country="United States").to_csv(),
    "repeated header": "\n".join([HEAD, *LINES[:3], HEAD, *LINES[3:]]),
    "gzip": gzip.compress(TEXT.encode()),
    **{mark: CLEAN.to_csv(na_rep=mark) for mark in (".", "..", "NA", "#N/A", "n.a.", "-", "ND")},
    **{
        name: TEXT.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
    },
}


@pytest.mark.parametrize("twin", TWINS)
def test_a_file_equals_its_clean_twin(read, twin):
    pd.testing.assert_frame_equal(read(TWINS[twin]), CLEAN)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Валовой продукт", "Ставка процента"]),
        ("cp932", ["国内総生産", "消費者物価の指数"]),
        ("cp1252", ["Chômage ’000", "Prix à la consommation"]),
    ],
)
def test_legacy_encodings(read, encoding, names):
    assert read(CLEAN.set_axis(names, axis=1).to_csv().encode(encoding)).columns.tolist() == names


def test_one_file_in_a_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.writestr("data.csv", TEXT)
    pd.testing.assert_frame_equal(cv.read(tmp_path / "data.zip"), CLEAN)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a,b\n1.5,2\n3,4\n5,7\n", ["a", "b"]),
        ('"","a","b"\n"1",1.5,2\n"2",3,4\n"3",5,7\n', ["a", "b"]),
        ('"a" "b"\n"1" 1.5 2\n"2" 3 4\n"3" 5 7\n', ["a", "b"]),
        ("obs,a,b\n1,1.5,2\n2,3,4\n3,5,7\n", ["a", "b"]),
        ("# a b\n1.5 2\n3 4\n5 7\n", ["a", "b"]),
        ("Rows,3\n\na,b\n1.5,2\n3,4\n5,7\nTotal,13\n", ["a", "b"]),
        ("a,b\n-,-\n1.5,2\n3,4\n5,7\n", ["a", "b"]),
        ("a b\n1,5 2\n3 4\n5 7\n", ["a", "b"]),
        ("0,1\n1.5,2\n3,4\n5,7\n", ["0", "1"]),
        ("1.5,2\n3,4\n5,7\n", ["y1", "y2"]),
    ],
)
def test_files_without_dates(read, text, names):
    expected = pd.DataFrame([[1.5, 2], [3, 4], [5, 7]], columns=names, dtype=float)
    pd.testing.assert_frame_equal(read(text), expected)


def test_one_column_of_decimal_commas(read):
    assert read("rate\n1,5\n0,25\n3,75\n")["rate"].tolist() == [1.5, 0.25, 3.75]


def test_a_line_that_reads_like_one_grouped_number(read):
    assert read("a,b,c\n8.549,52.811,638928000\n").iloc[0].tolist() == [8.549, 52.811, 638928000]


def test_names_may_be_numbers(read):
    assert read(f"date,2,10\n{BODY}").columns.tolist() == ["2", "10"]


def test_a_calendar_of_years_by_months_is_one_series(read):
    months = pd.date_range("2000", periods=12, freq="MS").strftime("%b")
    calendar = pd.DataFrame(np.arange(36.0).reshape(3, 12), [2000, 2001, 2002], months)
    data = read(calendar.assign(Annual=9).to_csv(index_label="Year"))
    assert data["value"].tolist() == list(range(36))
    assert data.index.equals(pd.period_range("2000-01", "2002-12", freq="M"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("998.0", "9g8"), "'Größe' has '9g8' in 2000Q1"),
        (TEXT.replace("1234.5", "see note"), "'Größe' has 'see note' in 1999Q3"),
        ("a,b\n1,2\n3,x\n5,6\n", "'b' has 'x' in line 3"),
        ("a,b,c\n1,2,3\n4,5,6\n7,8,8\nx,y,3\n", "'a' has 'x' in line 5"),
        ("a\n1\n2\nx\n5\n6\n", "'a' has 'x' in line 4"),
        (TEXT.replace("2000Q1", "2000Q7"), "line 4 .* '2000Q7' is not a date"),
        (TEXT.replace("2000Q4", "2000Q7"), "line 7 .* '2000Q7' is not a date"),
        (TEXT.replace("1999Q3", "199Q3"), "line 2 .* '199Q3' is not a date"),
        (TEXT.replace("2000Q1", ""), "line 4 .* no date"),
        (TEXT.replace("1301.75", "1,301.75"), "line 5 has 4 fields"),
        ("a b c\n1 2 3\n4 5\n7 8 9\n", "line 3 has 2 fields"),
        (TEXT.replace("1240", '"1240'), "line 3 has a quote"),
        (TEXT.replace("real rate", "Größe"), "two columns are named 'Größe'"),
        ("", "empty"),
        (HEAD, "no rows of numbers"),
        ("<!DOCTYPE html><html>", "web page"),
    ],
)
def test_a_fault_is_named(read, text, words):
    with pytest.raises(cv.DataError, match=words):
        read(text)


def test_a_fault_in_a_column_that_is_not_chosen_does_no_harm(read):
    data = read(TEXT.replace("998.0", "9g8"), columns="RealRate")
    pd.testing.assert_frame_equal(data, CLEAN[["real rate"]])
    with pytest.raises(cv.DataError, match="Did you mean 'real rate'"):
        read(TEXT, columns=["reel rate"])


@pytest.mark.parametrize(("mark", "other"), [".,", ",."])
def test_an_ambiguous_mark_needs_the_option(read, mark, other):
    text = f"a;b\n1{mark}234;5\n2{mark}500;7\n"
    with pytest.raises(cv.DataError, match="decimal="):
        read(text)
    assert read(text, decimal=mark)["a"].tolist() == [1.234, 2.5]
    assert read(text, decimal=other)["a"].tolist() == [1234, 2500]


def test_stacked_frequencies(read):
    text = (
        '"Title","Prices, all"\n"CDID","AB12"\n"Unit","Index"\n"2000","1"\n"2001","2"\n"2002","4"\n'
    )
    text += '"2000 NOV","3"\n"2000 DEC","4"\n"2001 JAN","6"\n'
    with pytest.raises(cv.DataError, match="frequency='annual' or frequency='monthly'"):
        read(text)
    assert read(text, frequency="annual")["AB12"].tolist() == [1, 2, 4]
    assert read(text, frequency="monthly")["AB12"]["2001-01"] == 6


def test_one_table_under_another(read):
    text = f"{TEXT}\nPanel B\ndate,x,y\n{BODY}"
    with pytest.raises(cv.DataError, match=r"table=1 .* or table=2 .*'x'"):
        read(text)
    pd.testing.assert_frame_equal(read(text, table=1), CLEAN)
    assert read(text, table=2).columns.tolist() == ["x", "y"]


def test_fred_codes(read):
    rows = [f"{month}/1/1999" + f",{x}" * 7 for month, x in ((11, 1), (12, 2))]
    text = "\n".join(
        ["sasdate,a,b,c,d,e,f,g", "Transform:,1,2,3,4,5,6,7", *rows, "1/1/2000" + ",6" * 7]
    )
    assert "fred_codes=True" in read(text).attrs["notes"][0]
    last = read(text, fred_codes=True).loc["2000-01"]
    np.testing.assert_allclose(last, [6, 4, 3, np.log(6), np.log(3), np.log(1.5), 1])


def test_a_hole_without_dates_is_given_by_its_line(read):
    rows = [f"{x:.2f},{y:.2f}" for x, y in np.random.default_rng(0).normal(size=(30, 2))]
    rows[10] = "1.5,NA"
    with pytest.raises(cv.DataError, match="'b' has no value in line 14"):
        cv.var(read("\n".join(["A title", "", "a,b", *rows])), 1)


@pytest.mark.parametrize("tail", ["", "\nSource: a bank\n"])
def test_a_large_file_reads_like_a_small_one(read, tail, monkeypatch):
    monkeypatch.setattr("causalvar.io.files.formats.LARGE", 100)
    days = pd.period_range("2000-01-01", periods=400, freq="D", name="date")
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(400, 2)), days, ["a", "b"])
    data.iloc[300, 0] = np.nan
    text = "Title\n" + data.to_csv(sep=";", decimal=",", na_rep="#N/A") + tail
    pd.testing.assert_frame_equal(read(text), data, check_exact=True)
    with pytest.raises(cv.DataError, match="'oops' in 2000-10-27"):
        read(text.replace("#N/A", "oops"))


PIECES = [
    *',;\t "\n\r.-/:|<>#',
    "\n\n",
    "1",
    "2000",
    "Q1",
    "Jan",
    "NA",
    "date",
    "year",
    "é",
    "1e999",
]


@settings(max_examples=300)
@given(
    st.sampled_from([each for each in TWINS.values() if isinstance(each, str)]),
    st.lists(
        st.tuples(st.integers(0, 300), st.integers(0, 40), st.sampled_from(PIECES)), max_size=4
    ),
)
def test_any_damage_gives_a_table_or_a_data_error(tmp_path_factory, text, edits):
    for place, length, piece in edits:
        text = text[:place] + piece + text[place + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(text.encode())
    try:
        data = cv.read(path)
    except cv.DataError:
        return
    assert data.size
    assert (data.dtypes == "float64").all()


def test_numbered_months_beside_years_are_doubted_and_the_advice_works(tmp_path):
    rows = "".join(
        f"{1990 + year}," + ",".join(str(12.5 * year + month) for month in range(12)) + "\n"
        for year in range(9)
    )
    file = tmp_path / "calendar.csv"
    file.write_text("Year," + ",".join(map(str, range(1, 13))) + "\n" + rows)
    with pytest.warns(cv.CausalVarWarning, match="head them M1 to M12"):
        assert cv.read(file).shape == (9, 12)
    file.write_text("Year," + ",".join(f"M{month}" for month in range(1, 13)) + "\n" + rows)
    assert cv.read(file).shape == (108, 1)
