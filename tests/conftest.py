import os
import shutil
from functools import cache
from pathlib import Path

import cv2
import numpy as np
import pytest
from hypothesis import settings

from dafnet import OCR
from dafnet.synthesis.fonts.library import EM, FontLibrary
from dafnet.synthesis.fonts.typesetting import Style, draw, set_line
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ.setdefault("OMP_NUM_THREADS", "1")
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
CHROMIUM_FLAGS += ["--disable-background-networking", "--disable-component-update"]


@cache
def plain_style():
    families = FontLibrary().families
    bangla = next(font for font in families["bangla"][0] if "Regular" in font.path.name)
    latin = next(
        font
        for family in families["latin"]
        for font in family
        if font.path.name.startswith("NotoSans[") and font.variation == {"wght": 400}
    )
    return Style("bangla", bangla, latin)


def render_text(text, em=40, margin=20, pitch=1.6, ink=(20, 20, 20), paper=(255, 255, 255)):
    rows = text.split("\n")
    placed = [
        (set_line(row.split(), plain_style(), Rng()), 0, round(number * pitch * EM))
        for number, row in enumerate(rows)
        if row
    ]
    shrinking = cv2.INTER_AREA if em < EM else cv2.INTER_CUBIC
    cover = cv2.resize(draw(placed, 1).ink, None, fx=em / EM, fy=em / EM, interpolation=shrinking)
    cover = np.pad(cover, margin)[..., None] / 255
    return (cover * ink + (1 - cover) * paper).round().astype(np.uint8)


@pytest.fixture(scope="session")
def render():
    """`render(text, em=40, margin=20, ...)`: left-aligned lines as a uint8 RGB picture."""
    return render_text


@pytest.fixture(scope="session")
def ocr():
    """The default method with the shipped weights."""
    return OCR(threads=1)


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the checkout. Tests that need it skip without it."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("../shared is not here")
    return folder


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not chromium:
        pytest.skip("chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def materials():
    return Materials()
