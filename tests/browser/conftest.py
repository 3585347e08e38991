import os
import shutil
from pathlib import Path

import pytest

from benchmarks.lab import chromium, find_browser, jupyterlab


@pytest.fixture(scope="module")
def browser():
    if find_browser() is None:
        reason = "No Chromium or Chrome was found. Install one, or set CHROMIUM to its path."
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(reason)
    from playwright.sync_api import expect

    expect.set_options(timeout=60_000)
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser):
    opened = browser.new_page(viewport={"width": 1280, "height": 900})
    yield opened
    opened.close()


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """JupyterLab on a copy of the lessons."""
    folder = tmp_path_factory.mktemp("lab")
    shutil.copytree(Path(__file__).parents[2] / "notebooks", folder, dirs_exist_ok=True)
    with jupyterlab(folder) as served:
        yield served
