import json
from collections import Counter

import cv2
import numpy as np
import pytest

from dafnet.cli import main
from dafnet.datasets import read_set
from dafnet.datasets.masks import MASK_TEXT
from dafnet.datasets.region_labels import owners_of
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng
from dafnet.training.data.pictures.document_pool import DocumentPool


def share_in_words(ink, words):
    covered = np.zeros(ink.shape, np.uint8)
    for word in words:
        cv2.fillPoly(covered, [word.polygon.round().astype(np.int32)], 1)
    return covered[ink].mean()


@pytest.mark.slow
def test_text_blocks_words_and_mask_agree(tmp_path):
    options = ["--kind", "documents", "--count", "12", "--size", "900x1100"]
    assert main(["synth", "--out", str(tmp_path), *options]) == 0
    rows = list(map(json.loads, (tmp_path / "labels.jsonl").read_text("utf-8").splitlines()))
    for row, sample in zip(rows, read_set(tmp_path), strict=True):
        # By letters, as a drop cap has a box of its own but belongs to the next word.
        boxed = "".join(word.get("text", "") for word in row["words"])
        cut = any(word.get("ignore") for word in row["words"])
        numbered = any(region.kind == "line_number" for region in sample.regions)
        written = Counter("".join(row["text"].split()))
        assert written == Counter(boxed) or numbered or (cut and written > Counter(boxed))
        centres = np.array([word.polygon.mean(0) for word in sample.words])
        assert (owners_of(centres, sample.regions) >= 0).mean() > 0.98
        assert share_in_words(sample.load_mask() == MASK_TEXT, sample.words) > 0.99
    kinds = {block["kind"] for row in rows for block in row["blocks"]}
    assert kinds >= {"heading", "paragraph", "list_item", "table", "figure", "caption"}


@pytest.mark.slow
def test_a_document_needs_room(tmp_path, capsys):
    assert main(["synth", "--out", str(tmp_path), "--kind", "documents", "--size", "640x480"]) == 2
    assert "at least 600 pixels" in capsys.readouterr().err


@pytest.mark.slow
def test_pieces_for_training_keep_their_words_on_their_ink():
    pool, materials, rng = DocumentPool(), Materials(), Rng(0)
    pieces = [pool.crop(materials, (256, 192), rng) for _ in range(20)]
    shares = [share_in_words(p.ink > 128, p.words) for p in pieces if (p.ink > 128).sum() > 200]
    assert len(shares) > 8
    assert min(shares) > 0.98
