import numpy as np
import pandas as pd
import pytest

import causalvar as cv
from causalvar.data.transform import how_transformed, undone
from support import simulated

DATA = simulated(rows=20, mean=50)


def test_logs_then_differences():
    expected = DATA.assign(output=100 * np.log(DATA["output"]).diff(), rate=DATA["rate"].diff())
    result = cv.transform(DATA, log="output", diff=["rate", "output"])
    pd.testing.assert_frame_equal(result, expected[1:])


def test_the_first_difference_uses_the_row_before_the_start():
    result = cv.transform(DATA, diff="all", start="1991:2", end=1992)
    pd.testing.assert_frame_equal(result, DATA.diff().loc["1991Q2":"1992Q4"])


def test_a_log_needs_positive_numbers_only_where_it_is_used():
    data = DATA.copy()
    data.iloc[2, 2] = 0
    with pytest.raises(cv.DataError, match="'rate' is 0 in 1990Q3"):
        cv.transform(data, log="all")
    assert cv.transform(data, log="all", start=1991).notna().all(axis=None)


def test_no_difference_spans_a_gap():
    data = DATA.drop(DATA.index[4])
    with pytest.raises(cv.DataError, match="no row for 1991Q1"):
        cv.transform(data, diff="all")
    assert cv.transform(data, diff="all", start="1991Q2").iloc[0].isna().all()


def test_a_difference_passes_over_a_holiday():
    data = DATA.set_axis(pd.bdate_range("2021-03-01", periods=20))
    data.iloc[7] = np.nan
    pd.testing.assert_frame_equal(cv.transform(data, diff="all").dropna(), data.dropna().diff()[1:])


def test_an_empty_period_is_refused():
    with pytest.raises(cv.DataError, match="1990Q1 to 1994Q4"):
        cv.transform(DATA, start=2005)


def long_table():
    years = np.tile(np.arange(2001, 2013), 3)
    levels = np.exp(np.random.default_rng(3).normal(size=36).cumsum() / 10)
    return pd.DataFrame({"firm": np.repeat([7, 8, 9], 12), "year": years, "y": levels})


@pytest.mark.parametrize("time", ["year", "t"])
def test_differences_stay_within_units_and_runs(time):
    long = long_table().drop(index=[16, 17])
    logs = 100 * np.log(long["y"])
    expected = logs.groupby(long["firm"]).diff().where(long["year"].diff() == 1).drop([0, 12, 24])
    given = long if time == "year" else long.assign(t=long["year"] - 2000).drop(columns="year")
    given = given.sample(frac=1, random_state=0)
    found = cv.transform(given, log="all", diff="all", by="firm", exclude="missing")
    found = found.rename_axis("when").sort_values(["firm", "when"])
    np.testing.assert_allclose(found["y"], expected)
    assert found["firm"].tolist() == long["firm"][expected.index].tolist()
    for firm, own in found.groupby("firm"):
        levels = undone(found.attrs["transform"], "y", own["y"].to_numpy()[-4:]).levels[-1]
        np.testing.assert_allclose(levels, logs[long["firm"] == firm][-4:])


def test_units_are_never_crossed_in_silence(tmp_path):
    long = long_table().drop(columns="year")
    long.to_csv(tmp_path / "long.csv", index=False)
    found = cv.transform(cv.read(tmp_path / "long.csv", by="firm"), diff="y")
    np.testing.assert_allclose(found["y"], long.groupby("firm")["y"].diff().dropna())
    with pytest.warns(cv.CausalVarWarning, match="by='firm'"):
        cv.transform(long, diff="y")


def test_an_excluded_row_needs_no_log_and_makes_no_difference():
    levels = pd.DataFrame({"y": [1, 2, -4, 8, 16.0]}, pd.period_range("2001", periods=5, freq="Y"))
    found = cv.transform(levels, log="y", diff="y", exclude="2003")
    np.testing.assert_allclose(found["y"] / np.log(2), [100, np.nan, np.nan, 100])


def test_a_log_that_was_edited_is_noticed():
    logs = cv.transform(long_table()[["y"]], log="y")
    assert how_transformed(logs.attrs["transform"], "y", logs["y"].to_numpy()[3:9]) == (0, 1)
    assert how_transformed(logs.attrs["transform"], "y", logs["y"].to_numpy() + 1) is None


def test_the_record_holds_fred_codes_and_their_note_goes(tmp_path):
    levels = long_table()["y"].to_numpy()
    rows = (f"{m % 12 + 1}/1/{2001 + m // 12}" + f",{y}" * 7 for m, y in enumerate(levels))
    head = ["sasdate,a,b,c,d,e,f,g", "Transform:,1,2,3,4,5,6,7"]
    (file := tmp_path / "fred.csv").write_text("\n".join([*head, *rows]))
    coded = cv.read(file, fred_codes=True)
    record = coded.attrs["transform"]
    found = [how_transformed(record, name, coded[name].to_numpy()) for name in coded]
    assert found == [(0, 1), (1, 1), (2, 1), (0, 100), (1, 100), (2, 100), (2, 100)]
    np.testing.assert_allclose(
        undone(record, "f", coded["f"].to_numpy()).levels[-1], np.log(levels)
    )
    assert any("FRED" in note for note in cv.transform(file).attrs["notes"])
    assert not any("FRED" in note for note in cv.transform(file, log="a").attrs["notes"])
