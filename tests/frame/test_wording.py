"""Nothing depends on how a note is worded: with all prose in capitals, behaviour is the same."""

import subprocess
import sys
from pathlib import Path

import pytest

import causalvar as cv
from causalvar.core import storage
from causalvar.core.notes import code_of

PROGRAM = Path(__file__).with_name("reworded") / "program.py"


@pytest.mark.first
def test_rewording_every_note_changes_no_behaviour():
    plain, reworded = (
        subprocess.run([sys.executable, PROGRAM, *flag], capture_output=True, text=True)
        for flag in ([], ["reword"])
    )
    assert (plain.returncode, reworded.returncode) == (0, 0), plain.stderr + reworded.stderr
    assert "THE SHOCKS REST ON A CHOLESKY ORDER" in reworded.stdout
    assert "The shocks rest on a Cholesky order" in plain.stdout
    assert reworded.stdout.lower().splitlines() == plain.stdout.lower().splitlines()


def test_a_code_is_saved_beside_its_note():
    model = cv.svar(cv.var(cv.datasets.us_macro()[["unemployment", "rate"]], 2))
    text = storage.to_json(model).replace("The shocks rest on", "Chocs : ")
    assert [code_of(note) for note in storage.from_json(text).notes] == ["assumed_order"]
