"""The plugin, in the real OCRmyPDF."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter

import numpy as np
import pikepdf
import pytest
from PIL import Image

ocrmypdf = pytest.importorskip("ocrmypdf")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed"),
]
TEXT = """বাংলাদেশের রাষ্ট্রভাষা নিয়ে একটি বিজ্ঞপ্তি দেওয়া হলো
কর্তৃপক্ষের নির্দেশে পৌরসভার স্কুল বন্ধ থাকবে
শিক্ষার্থীরা ১২ তারিখে নতুন বই পাবে
The office will open again on Monday"""
DPI = 150


@pytest.fixture
def scan(tmp_path, render, monkeypatch):
    """`scan(*degrees)` writes `in.pdf`, with a page for each counter-clockwise turn."""
    monkeypatch.chdir(tmp_path)
    picture = Image.fromarray(render(TEXT, em=28, margin=60))

    def write(*degrees):
        first, *others = (
            picture.rotate(each, Image.Resampling.BICUBIC, True, fillcolor="white")
            for each in degrees
        )
        first.save("in.pdf", save_all=True, append_images=others, resolution=DPI, quality=95)
        return picture

    return write


def run(**options):
    options = {"plugins": ["dafnet.ocrmypdf"], "jobs": 1, "progress_bar": False} | options
    assert ocrmypdf.ocr("in.pdf", "out.pdf", **options) == 0


def pdftotext(*options):
    return subprocess.check_output(["pdftotext", *options, "out.pdf", "-"], encoding="utf-8")


def share_found(text):
    wanted = Counter(TEXT.split())
    return (wanted & Counter(text.split())).total() / wanted.total()


def test_the_command_needs_no_tesseract_and_keeps_conjuncts(scan, tmp_path, ocr):
    picture = scan(0, 0)
    call = [sys.executable, "-m", "ocrmypdf", "--plugin", "dafnet.ocrmypdf", "--sidecar", "out.txt"]
    call += ["--jobs", "2", "--no-use-threads", "in.pdf", "out.pdf"]
    subprocess.run(call, check=True, env=os.environ | {"PATH": str(tmp_path)})
    pages = (tmp_path / "out.txt").read_text("utf-8").split("\f")
    assert len(pages) == 2 and min(map(share_found, pages)) > 0.9
    assert pdftotext().split() == " ".join(pages).split()
    with pikepdf.open("out.pdf") as pdf:
        assert "dafnet" in str(pdf.docinfo.Creator)
    corners = re.search(
        r'xMin="(.*)" yMin="(.*)" xMax="(.*)" yMax="(.*)">office', pdftotext("-bbox")
    )
    word = next(word for word in ocr.read(picture).words if word.text == "office")
    middle = np.array(corners.groups(), float).reshape(2, 2).mean(0) * DPI / 72
    assert middle == pytest.approx(np.mean(word.polygon, 0), abs=6)


def test_pages_are_turned_upright_and_deskewed(scan, ocr):
    """Paperless-ngx asks for this by default."""
    scan(3, 88, 180)
    run(
        language="eng",
        output_type="pdfa",
        deskew=True,
        rotate_pages=True,
        rotate_pages_threshold=12,
    )
    assert [share_found(page) > 0.9 for page in pdftotext().split("\f")] == [True] * 3 + [False]
    for page in ocr.read_pages("out.pdf"):
        start, end, *_ = page.lines[0].polygon
        across, down = np.subtract(end, start)
        assert abs(np.degrees(np.arctan2(down, across))) < 0.7


def test_languages_limit_the_scripts_and_hocr_can_be_asked_for(scan, tmp_path):
    scan(0)
    run(language="hin+eng", sidecar="out.txt", pdf_renderer="fpdf2")
    assert "office" in pdftotext()
    assert not re.search("[ক-হ]", (tmp_path / "out.txt").read_text("utf-8"))


@pytest.mark.skipif(not shutil.which("gs"), reason="Ghostscript is not installed")
def test_the_text_outlasts_ghostscript(scan):
    scan(0)
    run(output_type="pdfa", pdfa_backend="ghostscript")
    assert share_found(pdftotext()) > 0.9


def test_the_engine_can_be_switched_off(scan):
    scan(0)
    run(ocr_engine="none")
    assert not pdftotext().strip()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"language": "ben+deu"}, "deu"),
        ({"dafnet_models": "nowhere"}, "nowhere: no such folder of models"),
        ({"dafnet_models": "damaged"}, "reader.onnx: damaged"),
        ({"ocr_engine": "tesseract"}, "does not go with"),
    ],
)
def test_a_wrong_call_is_refused_with_its_cause(scan, tmp_path, options, said):
    scan(0)
    (tmp_path / "damaged").mkdir()
    (tmp_path / "damaged/reader.onnx").write_text("no model")
    with pytest.raises(ocrmypdf.exceptions.ExitCodeException, match=said):
        run(**options)
    assert not (tmp_path / "out.pdf").exists()
