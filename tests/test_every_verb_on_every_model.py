"""Whatever is asked gives a whole result, or an error of causalvar's own."""

import contextlib
import functools
import inspect
import io
import re

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
import every_verb
import seams
from causalvar.core import storage
from causalvar.present.chart import chart_of
from every_model import MODELS, data, model_and_names

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

# Every verb meets every model. These have each result read whole, and the others one in so many.
_CORNERS, _STRIDE = ("nothing at all", "one variable", "short"), 8
# Every kind of model gives these.
_ALWAYS = ("itself", "irf", "forecast")
_WRONG = [
    -1,
    2.5,
    np.nan,
    "?",
    [None],
    [[1, 2], [3]],
    {"?": 1},
    np.ones((2, 2, 2)),
    object(),
    pd.NA,
]


def assert_whole(result):
    if isinstance(result, pd.DataFrame):
        assert np.isfinite(result.to_numpy()).all()
        return
    assert not re.search(r"\bnan\b", repr(result), re.IGNORECASE)
    assert result._repr_html_().startswith("<div")
    assert r"\begin{tabular}" in result.to_latex()
    assert isinstance(result.to_frame(), pd.DataFrame)
    assert storage.from_json(storage.to_json(result)) == result
    if isinstance(result, cv.Cases):
        # Not all kinds of result can lie on top of one another.
        with contextlib.suppress(cv.ModelError):
            chart_of(result)
    elif "geweke" in result.to_frame() and result.to_frame()["geweke"].isna().all():
        with pytest.raises(cv.ModelError, match="needs a stable model"):
            chart_of(result)
    elif result._chart:
        chart_of(result)


@pytest.mark.parametrize("kind", seams.MODELS)
def test_a_verb_on_a_model_gives_a_whole_result_or_says_why_not(kind):
    results, refusals = seams.outcomes(kind)
    assert refusals == seams.written_refusals()[kind]
    turn = list(seams.MODELS).index(kind) % _STRIDE
    verbs = list(seams.VERBS) if kind in _CORNERS else list(seams.VERBS)[turn::_STRIDE]
    for verb in {*_ALWAYS, *verbs} & set(results):
        assert_whole(results[verb])


@pytest.mark.parametrize("verb", [verb for verb in every_verb.CALLS if verb != "analyze"])
def test_a_wrong_argument_never_gives_a_bare_error(verb):
    call, given = getattr(cv, verb), every_verb._resolved(every_verb.CALLS[verb])
    for name in inspect.signature(call).parameters:
        refused = 0
        for wrong in _WRONG:
            try:
                call(**given | {name: wrong})
            except cv.CausalVarError:
                refused += 1
        # These are not read unless there are draws, or lags to choose.
        assert refused > len(_WRONG) / 2 or name in ("workers", "progress", "max_lags"), name


@pytest.mark.parametrize("wrong", [None, 3, io.StringIO(), "a\0b"])
def test_a_path_that_is_none_is_refused(wrong):
    for call in (cv.load, functools.partial(cv.save, every_verb.inputs()["model"])):
        with pytest.raises(cv.DataError, match="path"):
            call(wrong)


@pytest.mark.parametrize("kind", [*MODELS, "prior and instrument"])
def test_no_digit_depends_on_how_the_draws_are_split(kind, monkeypatch):
    frame = data(60)
    if kind in MODELS:
        model = model_and_names(kind, frame)[0]
    else:
        model = cv.proxy_svar(cv.bvar(frame.iloc[:, :3], 1), frame.iloc[:, 0].diff(), "a")
    whole = cv.irf(model, 2, draws=11, bias_correct=False, keep_draws=True, seed=1, workers=1)
    monkeypatch.setattr("causalvar.resampling.run._TASK_CELLS", 1)
    single = cv.irf(model, 2, draws=11, bias_correct=False, keep_draws=True, seed=1, workers=1)
    assert single == whole
