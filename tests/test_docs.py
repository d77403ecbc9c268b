"""Every example in the README and the manual runs, and every link in them leads somewhere."""

import re
import shlex
import subprocess
import warnings
from pathlib import Path

import pytest

from causalvar.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [
        pytest.param(
            page, id=page.stem, marks=[pytest.mark.r] * ("causalvar_r" in page.read_text())
        )
        for page in PAGES
        if blocks(page, language) and page.parent.name != "gallery"  # the build runs those
    ]


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="ignore"):
        exec(compile("\n".join(blocks(page, "python")), str(page), "exec"), {})


@pytest.mark.r
@pytest.mark.parametrize("page", pages_with("r"))
def test_r_examples_run(page, tmp_path):
    (tmp_path / "page.R").write_text("\n".join(blocks(page, "r")))
    done = subprocess.run(["Rscript", "page.R"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.r
def test_the_command_lines_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "command-line.md"
    exec("\n".join(blocks(page, "python")), {})
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    assert lines
    for line in lines:
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line, comments=True)[1:])
        assert stop.value.code == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|\$\$.*?\$\$|`.*?`|\$.*?\$", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
