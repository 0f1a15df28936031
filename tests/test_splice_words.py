"""The script that joins the syllables of real words into other words."""

import json

import pytest
from PIL import Image

from checkpoints import splice_words
from dafnet.datasets import read_set
from dafnet.text.normalization import normalize


@pytest.mark.parametrize("word", ["প্রে-সি-ডে-ন্ট", "এ-ব-ং", "র\u200d্যা-ব", "গাঁ-য়ে-র-।"])
def test_a_syllable_keeps_its_conjunct_and_its_signs(word):
    parts = normalize(word).split("-")
    assert splice_words.syllables("".join(parts)) == parts


@pytest.mark.slow
@pytest.mark.parametrize("is_hand", [True, False])
def test_spliced_words_read_as_their_labels(tmp_path, ocr, render, is_hand):
    sources = ["কলম", "বাজার", "নদী", "সকাল", "মাটি"]
    (tmp_path / "set").mkdir()
    rows = [{"image": f"{n}.png", "text": text} for n, text in enumerate(sources)]
    for row in rows:
        Image.fromarray(render(row["text"], margin=4)).save(tmp_path / "set" / row["image"])
    (tmp_path / "set/labels.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (tmp_path / "text.txt").write_text("কমল বাটি মাকাল সরল জাল " * 200, "utf-8")
    pieces = splice_words.pieces_of([tmp_path / "set"], is_hand)
    splice_words.write_set(pieces, is_hand, 12, tmp_path / "text.txt", tmp_path / "out")
    made = read_set(tmp_path / "out")
    assert len({sample.text for sample in made} - set(sources)) >= 3
    assert sum(ocr.read(sample.image, "line").text == sample.text for sample in made) >= 9
