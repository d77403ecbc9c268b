"""Reports without matplotlib, for tests that are not about the figures: it is most of the time."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from causalvar.present.report import page
from causalvar.present.report.pictures import Rendered


@pytest.fixture
def blank_figures(monkeypatch):
    """Each chart is still built, and its files are written, but empty."""
    monkeypatch.setattr(page, "renderers", lambda: ThreadPoolExecutor(1))
    monkeypatch.setattr(page, "render", lambda chart: Rendered(b"", b"", "", 1.0, "", []))
