import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import causalvar as cv
from causalvar.data.prepare import prepare
from causalvar.io.names import match_columns
from support import simulated

DATA = simulated(rows=40)
TIMES = DATA.to_timestamp().rename_axis("when").reset_index()
DAYS = DATA.set_axis(pd.bdate_range("2021-03-01", periods=40))


def with_cells(frame, rows, columns, value=np.nan):
    frame = frame.copy()
    frame.iloc[rows, columns] = value
    return frame


@pytest.mark.parametrize(
    "table",
    [
        DATA,
        DATA[::-1],
        DATA.to_timestamp(),
        DATA.to_timestamp().tz_localize("Asia/Tokyo"),
        DATA.set_axis(DATA.index.astype(str)),
        DATA.astype("Float64"),
        DATA.astype(object),
        DATA.assign(year=DATA.index.year, quarter=DATA.index.quarter).reset_index(drop=True),
        DATA.set_axis(
            pd.MultiIndex.from_arrays([DATA.index.year, DATA.index.quarter], names=["year", "q"])
        ),
        TIMES,
        TIMES.assign(when=TIMES["when"].dt.date),
        TIMES.to_dict("list"),
        pl.from_pandas(TIMES),
        pa.Table.from_pandas(TIMES),
    ],
)
def test_every_kind_of_table_gives_one_sample(table):
    sample, _ = prepare(table)
    assert sample.names == ("output", "prices", "rate")
    assert sample.index.equals(DATA.index)
    np.testing.assert_array_equal(sample.values, DATA)


def test_the_sample_owns_its_numbers():
    values = np.array(DATA, order="C")
    sample, _ = prepare(values)
    assert sample.names == ("y1", "y2", "y3")
    assert not np.shares_memory(sample.values, values)


@pytest.mark.parametrize("names", [["year", "quarter", "date"], ["time", "month", "obs"]])
def test_variables_named_like_dates_stay_variables(names):
    assert prepare(pd.DataFrame(DATA.to_numpy(), columns=names))[0].names == tuple(names)


def test_edges_are_trimmed_and_empty_columns_left_out():
    data = with_cells(with_cells(DATA, slice(3), 1), slice(-2, None), 0).assign(blank=np.nan)
    before = data.copy()
    sample, notes = prepare(data[::-1], weights=np.arange(40.0, 0, -1))
    np.testing.assert_array_equal(sample.values, DATA[3:-2])
    np.testing.assert_array_equal(sample.weights, np.arange(4, 39))
    assert all(word in " ".join(notes) for word in ("1990Q4", "1999Q2", "'blank'", "sorted"))
    pd.testing.assert_frame_equal(data, before)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (with_cells(DATA, 9, 1), "'prices' has no value in 1992Q2"),
        (with_cells(DATA, 9, slice(None)), "no value in 1992Q2"),
        (with_cells(DAYS, 9, 1), "'prices' has no value in 2021-03-12"),
        (with_cells(DATA, 9, 2, np.inf), "'rate' is infinite in 1992Q2"),
        (with_cells(DATA.astype(object), 9, 2, "oops"), "'rate' has 'oops' in 1992Q2"),
        (with_cells(with_cells(DATA, slice(20), 0), slice(20, None), 1), "no rows in common"),
        (DATA.drop(DATA.index[8:10]), "no row for 1992Q1"),
        (DATA.drop(DATA.index[8]).to_timestamp(), "no row for 1992Q1"),
        (DATA.iloc[[0, 1, 2, 2, 4, 5]], "1990Q3 is repeated"),
        (DAYS.drop(DAYS.index[10:20]), "skip from 2021-03-12 to 2021-03-29"),
        (DATA.set_axis(["a", "b", "a"], axis=1), "two columns named 'a'"),
        (DATA.assign(country="US"), "'country' has 'US'"),
        (DATA.iloc[:0], "no rows"),
        ({"a": [1, 2], "b": [1]}, "'a' has 2 and 'b' has 1"),
        (None, "must be a table"),
        (np.ones((3, 201)), "limit of 200"),
    ],
)
def test_a_fault_is_named(table, words):
    with pytest.raises(cv.DataError, match=words):
        prepare(table)


def test_holidays_are_skipped_whether_absent_or_empty():
    absent = DAYS.drop(DAYS.index[[7, 19]])
    for table in (absent, absent.reindex(DAYS.index), absent.asfreq("D"), absent.to_period("D")):
        sample, notes = prepare(table)
        assert list(sample.index) == list(absent.index)
        np.testing.assert_array_equal(sample.values, absent)
        assert "2 weekdays, the first on 2021-03-10" in notes[0]


def test_rows_dropped_from_a_table_without_dates_raise_a_doubt():
    with pytest.warns(cv.CausalVarWarning, match="skip from 8 to 10"):
        prepare(with_cells(DATA, 9, 1).reset_index(drop=True).dropna())


def test_exog_is_matched_by_date():
    oil = pd.Series(np.arange(60.0), pd.date_range("1988", periods=60, freq="QE"), name="oil")
    np.testing.assert_array_equal(prepare(DATA, exog=oil[::-1])[0].exog[:, 0], np.arange(8, 48))
    sample, notes = prepare(DATA, exog=oil[10:])
    assert str(sample.index[0]) == "1990Q3"
    assert "'oil' starts late" in notes[0]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"exog": np.ones(39)}, "39 rows and the data have 40"),
        ({"exog": DATA["rate"]}, "'rate' is both"),
        ({"exog": DAYS["rate"].rename("oil")}, "one frequency"),
        ({"weights": np.ones(41)}, "41 rows and the data have 40"),
        ({"weights": np.arange(40)}, "weight in 1990Q1 is 0"),
        ({"weights": np.ones((40, 2))}, "one column"),
    ],
)
def test_faults_in_exog_and_weights(options, words):
    with pytest.raises(cv.DataError, match=words):
        prepare(DATA, **options)


def test_without_dates_only_pandas_labels_are_matched():
    data = DATA.reset_index(drop=True)
    oil = pd.Series(np.arange(40.0), name="oil")
    assert prepare(data[10:], exog=oil)[0].exog[0, 0] == 10
    assert prepare(data[::-1], exog=oil.to_numpy())[0].exog[0, 0] == 0
    with pytest.raises(cv.DataError, match="40 rows and the data have 30"):
        prepare(data.to_numpy()[10:], exog=oil)


def test_notes_of_a_file_reach_the_model(tmp_path):
    DATA[::-1].to_csv(tmp_path / "data.csv")
    model = cv.var(cv.transform(tmp_path / "data.csv", diff="rate"), 1)
    assert sum("newest first" in note for note in model.notes) == 1


def test_typed_names():
    assert match_columns(["realgdp", " U"], ["Real GDP", "u", "U"], "x") == ["Real GDP", "U"]
    with pytest.raises(cv.DataError, match="may be 'Rate' or 'rate'"):
        match_columns("RATE", ["Rate", "rate"], "x")
