"""Pages that are long enough for the first pass, or to be read in parts."""

import pytest

from dafnet.recognition import lines
from dafnet.recognition.first_pass import FirstPass
from dafnet.text.normalization import normalize

pytestmark = pytest.mark.slow
ROWS = [
    "আমাদের ছোট নদী চলে বাঁকে বাঁকে",
    "বৈশাখ মাসে তার হাঁটু জল থাকে",
    "পার হয়ে যায় গরু পার হয় গাড়ি",
    "দুই ধার উঁচু তার ঘাটে বাঁধা তরী",
    "আকাশে চাঁদ আর বাঁশ বাগানে পাঁচটি হাঁস",
    "তাঁর কাঁধে কাঁচা আমের ঝুড়ি",
    "the café near the school is open",
]
TEXT = "\n".join(map(normalize, ROWS * 3))


@pytest.mark.parametrize("em", [22, 30, 42])
def test_the_first_pass_runs_and_loses_no_small_mark(ocr, render, monkeypatch, em):
    spliced, original = [], FirstPass._spliced

    def noted(self, images, frames):
        spliced.extend(images)
        return original(self, images, frames)

    monkeypatch.setattr(FirstPass, "_spliced", noted)
    assert ocr.read(render(TEXT, em=em), "page").text.split() == TEXT.split()
    assert len(spliced) >= 3 * len(ROWS)


def test_lines_that_are_read_in_parts_keep_their_order(ocr, render, monkeypatch):
    monkeypatch.setattr(lines, "MAX_LENGTH", 60)
    assert ocr.read(render(TEXT, em=30), "page").text.split() == TEXT.split()
