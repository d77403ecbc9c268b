import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp

import causalvar as cv
from causalvar.core import storage, wire
from support import simulated


def through_json(value):
    return wire.decode(json.loads(json.dumps(wire.encode(value), allow_nan=False)))


plain_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: (
        st.lists(inner)
        | st.tuples(inner, inner)
        | st.dictionaries(st.sampled_from(["$", "a", "type", 0.95]), inner)
    ),
    max_leaves=8,
)


@given(plain_values)
def test_plain_values_come_back_equal(value):
    assert through_json(value) == value


@given(
    hnp.arrays(st.sampled_from([float, np.int64, bool]), hnp.array_shapes(min_dims=0, min_side=0))
)
def test_arrays_keep_their_shape_type_and_special_values(array):
    np.testing.assert_array_equal(through_json(array), array, strict=True)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(3, 6),
        pd.period_range("1959Q1", periods=3, freq="Q", name="date"),
        pd.period_range("1500", periods=3, freq="Y"),
        pd.date_range("2020-01-01", periods=3, tz="Europe/Rome"),
        pd.DatetimeIndex(["2020-01-02", "2020-01-03", "2020-01-07"]),
        pd.Index(["$", "nan", "Δπ"]),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["x", None]),
    ],
)
def test_frames_keep_their_index_and_columns(index):
    frame = pd.DataFrame(
        {"x": [1.5, np.nan, np.inf], "n": [1, 2, 3], "s": list("abc"), "l": [[], ["a"], [["b"]]]},
        index,
    ).assign(date=pd.period_range("2000-01", periods=3, freq="M"))
    pd.testing.assert_frame_equal(through_json(frame), frame)


@pytest.fixture(scope="module")
def saved():
    return storage.to_json(cv.svar(cv.var(simulated(rows=20), 1)))


def test_a_loaded_model_gives_the_same_bands(tmp_path):
    model = cv.svar(cv.var(simulated(), 2, season=4), order=["rate", "output", "prices"])
    cv.save(model, tmp_path / "model.json")
    assert cv.irf(cv.load(tmp_path / "model.json"), 4, draws=20, seed=1) == cv.irf(
        model, 4, draws=20, seed=1
    )


def test_a_newer_format_is_refused_by_name(saved):
    with pytest.raises(cv.DataError, match="format version 99"):
        storage.from_json(json.dumps(json.loads(saved) | {"version": 99}))


def test_only_known_types_are_built(saved):
    with pytest.raises(cv.DataError, match=r"unknown type, 'os\.system'"):
        storage.from_json(json.dumps(json.loads(saved) | {"type": "os.system"}))


def test_deep_nesting_is_refused_but_brackets_in_a_name_are_not():
    with pytest.raises(cv.DataError, match=r"nesting.*limit"):
        storage.from_json("[" * 100_000)
    model = cv.var(simulated(names=["[" * 200, '\\"{', "c"]), 1)
    assert storage.from_json(storage.to_json(model)) == model


def places(node):
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node[:2])
        if isinstance(node, list)
        else ()
    )
    for key, child in children:
        if key not in ("views", "axes"):
            yield node, key
            yield from places(child)


@settings(max_examples=200)
@given(data=st.data())
def test_a_damaged_file_gives_a_result_or_a_data_error(saved, data):
    message = json.loads(saved)
    options = list(places(message))
    node, key = options[data.draw(st.integers(0, len(options) - 1))]
    node[key] = data.draw(st.sampled_from([None, -1, 10**12, 0.5, "x", [], {}, [[1]], {"$": "x"}]))
    try:
        result = storage.from_json(json.dumps(message))
    except cv.DataError:
        return
    assert isinstance(result, cv.Result)


@given(st.binary(max_size=40))
def test_bytes_that_are_no_result_give_a_data_error(raw):
    with pytest.raises(cv.DataError):
        storage.from_json(raw)


def test_a_failed_save_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "model.json"
    path.write_text("earlier")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        cv.save(cv.var(simulated(), 1), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(cv.DataError, match=r"absent\.json"):
        cv.load(tmp_path / "absent.json")
