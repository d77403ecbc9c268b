"""The manual builds without a warning, runs its gallery, and reads with no network."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import causalvar as cv
import causalvar_r

DOCS = Path(__file__).parents[1] / "docs"


def test_every_public_function_is_listed():
    listed = re.findall(r"^   ([\w.]+)$", (DOCS / "functions.md").read_text(), re.MULTILINE)
    results = {name for name in cv.__all__ if hasattr(getattr(cv, name), "to_dict")}
    public = {*cv.__all__, *causalvar_r.__all__, *(f"datasets.{n}" for n in cv.datasets.__all__)}
    assert sorted(listed) == sorted(public - results - {"datasets"})


@pytest.mark.first
def test_the_manual_builds_and_reads_offline(tmp_path):
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", DOCS, tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    pages = {file: file.read_text(encoding="utf-8") for file in tmp_path.rglob("*.html")}
    fetched = re.compile(r"<(?:script|link|img)\b[^>]*(?:src|href)=\"(?:https?:)?//")
    assert [file for file, text in pages.items() if fetched.search(text)] == []
    for study in {file.stem for file in (DOCS / "gallery").glob("*.md")} - {"index"}:
        assert f"_images/{study}.png" in pages[tmp_path / "gallery" / f"{study}.html"]
    assert "Small-sample confidence intervals" in pages[tmp_path / "functions/causalvar.irf.html"]
    formulas = [
        formula
        for text in pages.values()
        for formula in re.findall(r'<(?:span|div) class="math [^>]*>[^<]*</(?:span|div)>', text)
    ]
    assert len(formulas) > 100

    browsers = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(
            executable_path=next(filter(None, browsers), None),
            # The browser gets the system's own libraries and fonts, and not R's.
            env={name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"},
        ).new_page(offline=True)
        page.set_default_timeout(120_000)
        failures = []
        page.on("requestfailed", lambda request: failures.append(request.url))
        page.on("pageerror", lambda error: failures.append(error.message))

        # Every formula of the manual is typeset on one page. An unknown command comes out red.
        page.goto((tmp_path / "functions/causalvar.irf.html").as_uri())
        page.wait_for_selector("mjx-container")
        page.evaluate(
            "html => { document.body.innerHTML = html; return MathJax.typesetPromise() }",
            "".join(formulas),
        )
        assert page.locator("mjx-container").count() == len(formulas)
        wrong = page.locator("mjx-merror, mjx-container [mathcolor=red]")
        assert wrong.all_text_contents() == []
        assert page.evaluate("async () => (await document.fonts.load('1em MJXTEX-I')).length")

        page.goto((tmp_path / "search.html").as_uri() + "?q=narrative")
        page.wait_for_selector("#search-results a[href*='methods/signs.html']")
        assert failures == []
