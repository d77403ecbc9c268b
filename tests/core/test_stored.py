"""Files that earlier releases wrote must open, and damaged ones must do no harm."""

import contextlib
import functools
import gzip
import importlib
import json
import pkgutil
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import causalvar as cv
from causalvar.core import storage, versions, wire
from causalvar.core.recipe import STEPS
from causalvar.core.record import RECORDS
from scripts.store_results import bands_file, makers, seeded_bands, stored_files

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

FILES = stored_files()
NAMES = sorted(FILES)
MODELS = [name for name in NAMES if name.startswith("model_")]
# What does not depend on the draws, which a later release may make in another way.
SETTLED = ["coef", "stderr", "point", "statistic", "estimate", "deviance", "aic", "trace", "rho"]
SETTLED += ["partial", "difference", "adf", "contribution"]


@functools.cache
def text_of(name):
    return gzip.decompress(FILES[name].read_bytes()).decode()


def test_every_result_type_and_every_step_has_a_file():
    for module in pkgutil.walk_packages(cv.__path__, "causalvar."):
        if not re.search(r"\.(kernels|cli|present|__main__)\b", module.name):
            importlib.import_module(module.name)
    results = {
        name
        for name, cls in RECORDS.items()
        if issubclass(cls, cv.Result) and cls.__module__.startswith("causalvar")
    }
    everything = "".join(map(text_of, NAMES))
    # A test of linearity is stored inside its model.
    assert '"type":"LinearityTest"' in everything
    alone = results - {"Result", "Model", "Paths", "LinearityTest"}
    assert alone == {json.loads(text_of(name))["type"] for name in NAMES}
    own = {verb for verb, kind in STEPS.items() if kind.plain.__module__.startswith("causalvar")}
    assert set(re.findall(r'"verb":"(\w+)","options"', everything)) == own
    assert set(NAMES) == set(makers())
    assert sum(file.stat().st_size for file in FILES.values()) < 10_000 * len(FILES)


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_result_opens_and_has_the_numbers_of_today(name, tmp_path):
    (tmp_path / "result.json").write_text(text_of(name))
    stored = cv.load(tmp_path / "result.json")
    assert len(repr(stored).splitlines()) > 2
    if name == "crosscheck":
        assert stored.ok
        return
    fresh = makers()[name]()
    if name == "arrow_support":
        assert stored.draw_count == fresh.draw_count
        assert stored.table.share.between(0, 1).all()
    elif name == "weigh":
        # The probabilities were corrected after this file was written.
        assert stored.arrows[["cause", "effect"]].equals(fresh.arrows[["cause", "effect"]])
        assert stored.arrows.probability.between(0, 1).all()
        assert len(stored.reasons) == len(stored.sure)
    elif name == "monte_carlo":
        np.testing.assert_allclose(stored.true, fresh.true, rtol=1e-6, atol=1e-9)
    else:
        old, new = (getattr(each, "responses", each).to_frame() for each in (stored, fresh))
        columns = old.columns.intersection(SETTLED)
        if FILES[name].parent.name != "v1":
            columns = old.select_dtypes("number").columns
        assert len(columns)
        np.testing.assert_allclose(old[columns], new[columns], rtol=1e-4, atol=1e-7)


@pytest.mark.parametrize("name", MODELS)
def test_a_stored_model_still_gets_its_recorded_bands(name):
    recorded = json.loads(bands_file(name).read_text())
    np.testing.assert_allclose(seeded_bands(FILES[name]), recorded, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("name", [name for name in NAMES if FILES[name].parent.name == "v1"])
def test_what_uses_nothing_new_is_saved_as_the_first_release_saved_it(name):
    def keys(node):
        return {key for _, key in places(node) if isinstance(key, str)}

    old, new = json.loads(text_of(name)), storage.from_json(text_of(name)).to_dict()
    assert new["version"] == 1
    assert keys(new["fields"]) == keys(old["fields"])


def test_a_new_field_raises_the_version_once_it_is_used():
    model = storage.from_json(text_of("model_long_run"))
    assert cv.fevd(model, 2).to_dict()["version"] == 1
    assert cv.fevd(model, 2, cumulative=True).to_dict()["version"] == 2
    assert cv.name_shocks(model, {"a": "supply"}).to_dict()["version"] == 2


def test_an_old_file_passes_through_the_upgrades(monkeypatch):
    def upgrade(message):
        return message | {"fields": message["fields"] | {"name": "upgraded"}}

    monkeypatch.setitem(versions.UPGRADES, 1, upgrade)
    assert storage.from_json(text_of("normality_test")).name == "upgraded"


def places(node):
    """Each container and key of a message, but only the ends of a long list."""
    keys = node if isinstance(node, dict) else []
    if isinstance(node, list) and node:
        keys = sorted({0, len(node) - 1})
    for key in keys:
        if key not in ("views", "axes", "codes"):
            yield node, key
            yield from places(node[key])


def damages(value):
    """What might stand in a value's place: other types, other sizes and impossible numbers."""
    yield from (None, -1, 0, 10**12, 0.5, "x", [], {})
    yield {"$": "range", "start": 0, "stop": 10**12, "step": 1, "name": None}
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int | float):
        yield from (value + 1, "nan")
    elif isinstance(value, list):
        yield from (value[1:], value[::-1], value + value)
    elif isinstance(value, dict) and value.get("$") == "array":
        array = wire.decode(value)
        yield from map(wire.encode, (array[:1], array.T, array.ravel(), array[..., None]))
        yield wire.encode(np.full(array.shape, 10**6))


def use(text):
    """Load a text and do with it what users do. Only causalvar's own errors may come."""
    try:
        result = storage.from_json(text)
    except cv.DataError:
        return
    assert repr(result)
    assert result._repr_html_()
    assert result.to_latex()
    assert storage.to_json(result)
    with contextlib.suppress(cv.CausalVarError):
        if hasattr(result, "lag_matrices"):
            cv.irf(result, 1, draws=2 * hasattr(result, "recipe"), bias_correct=False, workers=1)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(max_examples=150)
@given(name=st.sampled_from(NAMES), random=st.randoms(use_true_random=True))
def test_a_damaged_file_gives_a_data_error_or_a_result_that_works(name, random):
    message = json.loads(text_of(name))
    node, key = random.choice(list(places(message["fields"])))
    node[key] = random.choice(list(damages(node[key])))
    use(json.dumps(message))


@pytest.mark.parametrize("name", MODELS)
def test_a_step_whose_array_has_another_size_never_reaches_a_kernel(name):
    message = json.loads(text_of(name))
    for node, key in list(places(message["fields"]["recipe"])):
        whole = node[key]
        if isinstance(whole, dict) and whole.get("$") == "array":
            array = wire.decode(whole)
            node[key] = wire.encode(np.concatenate([array, array]))
            with pytest.raises(cv.DataError, match="damaged"):
                wire.from_wire(message)
            node[key] = whole


@pytest.mark.parametrize(
    "value",
    [
        {"$": "tuple", "items": {"$": "range", "start": 0, "stop": 10**7, "step": 1, "name": None}},
        {"$": "range", "start": 0, "stop": 10**12, "step": 1, "name": None},
        {"$": "array", "dtype": "float64", "shape": [10**12, 0], "values": []},
    ],
)
def test_a_few_bytes_cannot_ask_for_much_memory(value):
    message = json.loads(text_of("tetrads"))
    message["fields"]["notes"] = value
    with pytest.raises(cv.DataError, match="damaged"):
        wire.from_wire(message)


def test_the_page_on_the_format_lists_every_tag():
    page = (Path(__file__).parents[2] / "docs" / "format.md").read_text()
    assert set(re.findall(r"^\| `(\w+)` \|", page, re.MULTILINE)) == set(wire._DECODERS)
