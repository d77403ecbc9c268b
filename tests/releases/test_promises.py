"""A program written against any release keeps working, and what it stored keeps opening."""

import functools
import gzip
import json

import numpy as np
import pytest

import causalvar as cv
from scripts import record_release as today

RELEASES = sorted(file.parent for file in today.RELEASES.glob("*/record.json.gz"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)

# Defaults that became None, which every model of that release resolves to the old value, but for
# panels with shared shocks, where that was wrong.
RESOLVED = {
    "bootstrap": {"'residual'": "None", '"residual"': "NULL"},
    "cov": {"'classic'": "None", '"classic"': "NULL", "'augmented'": "None", '"augmented"': "NULL"},
}


@functools.cache
def record_of(release):
    return json.loads(gzip.decompress((release / "record.json.gz").read_bytes()))


def same_default(name, old, new):
    return new in (old, RESOLVED.get(name.lstrip("-"), {}).get(old))


def assert_takes_the_same_calls(where, old, new):
    for name, (kind, default) in old.items():
        assert name in new, f"{where} lost {name}"
        assert kind == new[name][0], f"{where}: {name}"
        assert not default or same_default(name, default, new[name][1]), f"{where}: {name}"
    by_place = [name for name, (kind, _) in old.items() if kind == "POSITIONAL_OR_KEYWORD"]
    assert list(new)[: len(by_place)] == by_place, where
    needed = {name for name, (kind, default) in new.items() if not default and "VAR_" not in kind}
    assert needed <= set(old), where


def assert_same_numbers(old, new, rtol=1e-7):
    for name, values in old.items():
        # The floor is for cells that are zero but for rounding.
        np.testing.assert_allclose(new[name], values, rtol=rtol, atol=1e-9, err_msg=name)


def test_every_python_name_takes_the_same_calls(release):
    now = today.python_surface()
    for name, old in record_of(release)["python"].items():
        if isinstance(old, dict):
            assert_takes_the_same_calls(name, old, now[name])
        else:
            assert set(old) <= set(now[name]), name


def test_every_result_keeps_its_fields_columns_and_methods(release):
    results = today.stored_results()
    for file, fields in record_of(release)["results"].items():
        now = today.members(results[file])
        for name, old in fields.items():
            if isinstance(old, dict):
                assert_takes_the_same_calls(f"{file}: {name}", old, now[name])
            elif isinstance(old, list):
                assert now[name][: len(old)] == old, f"{file}: {name}"
            else:
                assert now[name] == old, f"{file}: {name}"


def test_every_command_keeps_its_flags(release):
    now = today.shell_surface()
    for command, flags in record_of(release)["shell"].items():
        for flag, default in flags.items():
            assert same_default(flag, default, now[command][flag]), f"{command} {flag}"


@pytest.mark.r
def test_every_r_function_matches_arguments_as_before(release):
    """R matches by place and by prefix, but only before ``...``, so new ones come after it."""

    def before_dots(formals):
        names = list(formals)
        return names[: names.index("...")] if "..." in names else names

    now = today.r_surface()
    for name, old in record_of(release)["r"].items():
        assert before_dots(now[name]) == before_dots(old), name
        for argument in old:
            assert same_default(argument, old[argument], now[name][argument]), (name, argument)


def test_the_python_program_gives_its_numbers(release):
    assert_same_numbers(record_of(release)["python numbers"], today.python_numbers(release))


@pytest.mark.r
def test_the_r_program_gives_its_numbers_and_reads_its_rds(release, tmp_path):
    assert (release / "saved.rds").exists()
    assert_same_numbers(record_of(release)["r numbers"], today.r_numbers(release, tmp_path))


def test_the_shell_program_writes_its_files_and_numbers(release, tmp_path):
    old, new = record_of(release)["shell numbers"], today.shell_numbers(release, tmp_path)
    assert set(old["files"]) <= set(new["files"])
    assert new["read"] == old["read"]
    assert_same_numbers(old["study"], new["study"])
    # An optimiser chooses a prior's hyperparameters.
    assert_same_numbers(old.get("responses", {}), new["responses"], rtol=1e-4)


def test_its_study_opens_whole_and_can_be_reported_again(release, tmp_path):
    (tmp_path / "study.json").write_bytes(gzip.decompress((release / "study.json.gz").read_bytes()))
    study = cv.load(tmp_path / "study.json")
    assert_same_numbers(record_of(release)["shell numbers"]["study"], today.study_numbers(study))
    study.write(tmp_path / "again")
    assert cv.load(tmp_path / "again" / "study.json") == study
