"""Results have types that an editor knows, and nothing that they hand out can change them."""

import contextlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import causalvar as cv
import every_verb
from causalvar.core import storage
from causalvar.core.recipe import Step, step
from causalvar.core.record import record
from causalvar.models.base.build import build

PROGRAM = """import causalvar as cv
model = cv.var("data.csv")
model.coeff
reveal_type(cv.discover(model).order)
responses: cv.Responses = cv.irf(model, bootstrap="blocks")
"""


def test_mypy_knows_the_fields_and_the_choices(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    said = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    wrong_field, order, wrong_choice = said.stdout.replace("builtins.", "").splitlines()[:3]
    assert 'has no attribute "coeff"' in wrong_field
    assert '"list[str]"' in order
    assert '"bootstrap"' in wrong_choice


def spoil(value):
    if isinstance(value, cv.Result | Step):
        for name in dir(value):
            if not name.startswith("_"):
                spoil(getattr(value, name))
    elif isinstance(value, pd.DataFrame | pd.Series):
        spoil([cell for cell in value.to_numpy().ravel() if isinstance(cell, list)])
        value.drop(value.index[:1], inplace=True)
    elif isinstance(value, np.ndarray):
        with contextlib.suppress(ValueError):
            value[...] = 0
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            spoil(item)
        getattr(value, "clear", list)()


@pytest.mark.parametrize("verb", every_verb.CALLS)
def test_no_change_to_what_a_result_hands_out_alters_it(verb):
    if isinstance(result := every_verb.result_of(verb), cv.Result):
        before = storage.to_json(result)
        result = storage.from_json(before)
        spoil(result)
        assert storage.to_json(result) == before


def test_a_stray_keyword_is_no_field():
    model = every_verb.inputs()["model"]
    with pytest.raises(TypeError, match="ordre"):
        build(cv.VAR, model._fit, model.recipe[0], "VAR", ordre=[])
    assert "rank" not in dir(model)
    assert not hasattr(model, "rank")


def test_a_name_is_given_once():
    with pytest.raises(TypeError, match="'Fit' is taken"):
        record(type("Fit", (), {"__module__": __name__}))
    with pytest.raises(TypeError, match="'var' is taken"):
        step("var")(lambda fit: fit)
