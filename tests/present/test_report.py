import base64
import dataclasses
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import filterfalse
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import causalvar as cv
from blank_figures import blank_figures  # noqa: F401
from causalvar.present.report import contents, folder
from causalvar.present.report.items import Picture
from support import simulated

pytestmark = pytest.mark.filterwarnings("ignore::causalvar.CausalVarWarning")

HOSTILE = ["<script>alert(1)</script>", "=1+1", "$x_1$ 50% & up", '"); stop("ran']
LONG = [f"gross_domestic_product_per_head_of_region_{i}" for i in range(8)]


@pytest.fixture(scope="module")
def small():
    data = simulated(names=HOSTILE[:3]).iloc[:, :2]
    return cv.analyze(data, lags=1, draws=10, horizon=3, seed=0, tiers=[[HOSTILE[1]], [HOSTILE[0]]])


@pytest.fixture(scope="module")
def written(small, tmp_path_factory):
    return small.write(tmp_path_factory.mktemp("report")).parent


def contents_of(root):
    return {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_the_folder_holds_the_study_its_tables_and_its_figures(small, written):
    assert cv.load(written / "study.json") == small
    for name in ("tables/arrows.tex", "figures/graph.pdf", "figures/responses_2.png"):
        assert (written / name).stat().st_size > 100
    table = pd.read_csv(written / "tables/responses.csv", float_precision="round_trip")
    np.testing.assert_array_equal(table["upper"], small.responses.to_frame()["upper"])
    assert "could not" not in (written / "report.html").read_text().lower()


def test_no_cell_is_a_formula(written):
    texts = [path.read_text() for path in (written / "tables").glob("*.csv")]
    cells = [cell.strip('"') for text in texts for cell in text.replace("\n", ",").split(",")]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith("=")]


@pytest.mark.parametrize(
    "command",
    [
        (sys.executable, "reproduce.py"),
        pytest.param(("Rscript", "reproduce.R"), marks=pytest.mark.r),
    ],
)
def test_each_script_reproduces_the_study(small, written, tmp_path, command):
    copy = shutil.copytree(written, tmp_path / "a folder")
    subprocess.run([command[0], copy / command[1]], check=True, capture_output=True)
    again = cv.load(copy / "reproduced" / "study.json")
    assert (again.responses, again.findings, again.checksum) == (
        small.responses,
        small.findings,
        small.checksum,
    )


@pytest.mark.usefixtures("blank_figures")
def test_only_files_that_it_wrote_are_replaced_or_removed(small, written, tmp_path):
    root = shutil.copytree(written, tmp_path / "out")
    (root / "figures" / "mine.png").write_text("mine")
    (root / "reproduce.py").write_text("edited")
    with pytest.warns(cv.CausalVarWarning, match=r"reproduce\.kept-1\.py"):
        dataclasses.replace(small, history=None).write(root)
    assert (root / "figures" / "mine.png").read_text() == "mine"
    assert (root / "reproduce.kept-1.py").read_text() == "edited"
    assert not (root / "figures" / "history.png").exists()


def test_an_interrupted_write_leaves_the_earlier_output_whole(
    small, written, tmp_path, monkeypatch
):
    root = shutil.copytree(written, tmp_path / "out")
    before, write = contents_of(root), folder.write_atomically

    def stop_at_the_study(path, content):
        if path.name == "study.json":
            raise KeyboardInterrupt
        write(path, content)

    monkeypatch.setattr(folder, "report_files", lambda study: {"report.html": "new"})
    monkeypatch.setattr(folder, "write_atomically", stop_at_the_study)
    with pytest.raises(KeyboardInterrupt):
        small.write(root)
    assert contents_of(root) == before


def rewrite(small, root, monkeypatch, text="new"):
    pages = {"report.html": text, "tables/arrows.csv": text, "tables/fresh.csv": text}
    monkeypatch.setattr(folder, "report_files", lambda study: pages)
    small.write(root)


def visible(root):
    return {name: text for name, text in contents_of(root).items() if name.parts[0][0] != "."}


def test_a_locked_file_leaves_the_earlier_study_whole(small, written, tmp_path, monkeypatch):
    root, replace = shutil.copytree(written, tmp_path / "out"), Path.replace
    before = visible(root)

    def as_under_excel(source, target):
        if source == root / "tables" / "responses.csv":
            raise PermissionError(13, "Permission denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_under_excel)
    with pytest.raises(cv.DataError, match=r"responses\.csv.*close it"):
        rewrite(small, root, monkeypatch)
    assert visible(root) == before


@pytest.mark.parametrize("at", ["arrows.tex", "fresh.csv"])
def test_the_run_after_a_kill_leaves_one_whole_study(small, written, tmp_path, monkeypatch, at):
    root, replace = shutil.copytree(written, tmp_path / "out"), Path.replace

    def die(source, target):
        if source.name == at:
            shutil.copytree(root, tmp_path / "killed")
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", die)
        rewrite(small, root, patch)
    for each in ("killed", "clean"):
        rewrite(small, tmp_path / each, monkeypatch, "newer")
    assert contents_of(tmp_path / "killed") == contents_of(tmp_path / "clean")


def test_two_writers_at_once_leave_one_whole_study(small, tmp_path, monkeypatch):
    names = [f"tables/{i}.csv" for i in range(30)]
    monkeypatch.setattr(folder, "report_files", lambda s: dict.fromkeys(names, str(s.seed)))
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda i: dataclasses.replace(small, seed=i).write(tmp_path), range(3)))
    seed = cv.load(tmp_path / "study.json").seed
    assert [file.read_text() for file in (tmp_path / "tables").iterdir()] == [str(seed)] * 30


@pytest.mark.usefixtures("blank_figures")
def test_a_failed_part_is_reported_in_its_place(small, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "chart_of", lambda *_, **__: 1 / 0)
    broken = dataclasses.replace(small, diagnostics=None, failures={"diagnostics": "too few rows"})
    text = broken.write(tmp_path).read_text()
    assert "Could not compute diagnostics: too few rows" in text
    assert "Same-period arrows: could not be drawn" in text
    assert "Geweke" in text


# Anything that sticks out of the window, other than inside a picture or a table that scrolls.
OVERFLOWING = """() => [...document.querySelectorAll("body *")]
    .filter(e => !e.closest(".scroll *"))
    .filter(e => e.getBoundingClientRect().right > innerWidth + 1 || (!e.closest(".scroll")
        && e.scrollWidth > e.clientWidth + 1 && e.clientWidth > 0))
    .map(e => e.outerHTML.slice(0, 80))"""
SMALLEST_TEXT = """() => Math.min(...[...document.querySelectorAll("figure img")]
    .map(image => 8 * image.width / 96 / parseFloat(image.style.getPropertyValue("--width"))))"""


def one_of_each_kind(study):
    """The report's sections, without the figures that repeat an earlier one's layout."""

    def repeats(item):
        return isinstance(item, Picture) and re.fullmatch(r"\w+_([2-9]|\d\d)", item.name)

    return {name: filterfalse(repeats, items) for name, items in contents.sections(study).items()}


@pytest.mark.first
def test_twelve_awkward_names_read_well_in_a_browser(tmp_path, monkeypatch):
    monkeypatch.setattr("causalvar.present.report.page.sections", one_of_each_kind)
    impact = np.linalg.inv(np.eye(12) - 0.5 * np.eye(12, k=-1))
    data = simulated(np.array([0.5 * np.eye(12)]), impact, rows=150, names=HOSTILE + LONG)
    tiers = [data.columns[:6].tolist(), data.columns[6:].tolist()]
    report = cv.analyze(data, lags=1, tiers=tiers, draws=8, horizon=6, seed=0).write(tmp_path)
    assert report.stat().st_size < 5e6
    installed = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    # The browser gets the system's own libraries and fonts, and not R's.
    environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(
            executable_path=installed, args=quiet, env=environment
        ).new_page()
        events = []
        for kind in ("console", "pageerror", "dialog", "request"):
            page.on(kind, lambda event: events.append(getattr(event, "url", event)))
        page.goto(report.as_uri())
        for width, media in ((360, "screen"), (1280, "screen"), (700, "print")):
            page.set_viewport_size({"width": width, "height": 800})
            page.emulate_media(media=media)
            assert page.evaluate(OVERFLOWING) == [], (width, media)
            assert page.evaluate("document.documentElement.scrollWidth") <= width, (width, media)
            # Paper cannot scroll, so a wide figure shrinks there.
            assert page.evaluate(SMALLEST_TEXT) > 6 or media == "print"
        page.emulate_media(media="screen")
        page.set_viewport_size({"width": 1366, "height": 660})
        for part in ("figure", ".answer", "ol"):
            box = page.locator(f"#findings {part}").bounding_box()
            assert 0 < box["y"] + box["height"] <= 660, part
        words = page.locator("#findings :is(p, h3, li)").all_inner_texts()
        assert len(" ".join(words).split()) <= 150
        assert [event for event in events if not str(event).startswith("data:")] == [
            report.as_uri()
        ]
        assert page.locator("script").count() == 0
        assert all(name in page.inner_text("header") for name in HOSTILE)
        images = [each.get_attribute("src") for each in page.locator("figure img").all()]
    vectors = [base64.b64decode(each.split(",")[1]) for each in images if "svg+xml" in each[:20]]
    texts = ["".join(ElementTree.fromstring(each).itertext()) for each in vectors]
    assert any(HOSTILE[0] in each for each in texts)
