"""The cache follows the source, and every kernel also runs as plain Python."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import causalvar as cv
from causalvar.kernels import dispatchers

PACKAGE = Path(cv.__file__).parent
HEAD = "from causalvar.kernels.compile import kernel\n"


def python(code, **environment):
    command = [sys.executable, "-W", "ignore", "-c", code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_change_to_a_shared_kernel_reaches_those_that_call_it(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "causalvar", ignore=shutil.ignore_patterns("__pycache__"))
    kernels = tmp_path / "causalvar" / "kernels"
    calls = "from causalvar.kernels.shared import inner\n@kernel\ndef outer(): return inner()"
    (kernels / "caller.py").write_text(HEAD + calls)
    ask = "from causalvar.kernels.caller import outer; print(outer(), len(outer.stats.cache_hits))"
    answers = []
    for number in (1, 1, 20):
        (kernels / "shared.py").write_text(f"{HEAD}@kernel\ndef inner(): return {number}")
        answers.append(python(ask, PYTHONPATH=str(tmp_path)))
    assert answers == ["1 0", "1 1", "20 0"]
    for damaged in ("*.nbc", "*.nbi"):
        for file in kernels.rglob(damaged):
            file.write_bytes(file.read_bytes()[:40])
        assert python(ask, PYTHONPATH=str(tmp_path)) == "20 0"
    if sys.platform == "win32":  # which has no limits on files
        return
    # No file can grow now, as on a full disk.
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); "
    (kernels / "shared.py").write_text(f"{HEAD}@kernel\ndef inner(): return 300")
    assert python(full + ask, PYTHONPATH=str(tmp_path), PYTHONDONTWRITEBYTECODE="1") == "300 0"


def test_kernels_import_only_what_the_cache_watches():
    for file in (PACKAGE / "kernels").glob("*.py"):
        if file.stem in ("compile", "dispatchers"):
            continue
        imports = re.findall(r"^ *(?:from|import) causalvar\S*", file.read_text(), re.MULTILINE)
        watched = r"from causalvar\.(kernels\.\w+|core\.types)"
        assert all(re.fullmatch(watched, each) for each in imports), file.name


def test_numba_still_lets_a_kernel_pass_ctrl_c_on(monkeypatch):
    def interrupted(*_):
        raise SystemError from KeyboardInterrupt()

    from causalvar.kernels.simd import padded

    assert isinstance(padded, numba.core.dispatcher.Dispatcher)
    assert padded(3) == 8
    monkeypatch.setattr(dispatchers.CPUDispatcher, "__call__", interrupted)
    with pytest.raises(KeyboardInterrupt):
        padded(3)


@pytest.mark.parametrize(
    "change", ["registry.CPUDispatcher", "caching.NullCache.flush, numba.core.caching._Cache.flush"]
)
def test_a_change_in_numbas_private_names_costs_only_the_cache(change):
    code = f"""
import numba
numba.njit(lambda: 0)()
del numba.core.{change}
from causalvar.kernels.simd import padded
print(padded(3), padded.stats.cache_path)
"""
    assert python(code) == "8 None"


@pytest.mark.first
def test_every_verb_runs_without_compiling_and_agrees(tmp_path):
    import every_verb
    from support import assert_close

    code = f"""
import every_model, every_verb, causalvar as cv
for verb in every_verb.CALLS:
    if isinstance(result := every_verb.result_of(verb), cv.Result):
        cv.save(result, {str(tmp_path)!r} + "/" + verb)
for kind in every_model.MODELS:
    model = every_model.model_and_names(kind, every_model.data(60))[0]
    cv.irf(model, 1, draws=2, bias_correct=False)
"""
    tests = os.pathsep.join([str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
    python(code, NUMBA_DISABLE_JIT="1", PYTHONPATH=tests)
    assert_close(cv.load(tmp_path / "irf").upper, every_verb.result_of("irf").upper)
