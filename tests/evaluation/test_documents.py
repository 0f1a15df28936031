import json

import cv2
import numpy as np
import pytest

from dafnet.datasets import read_set
from dafnet.datasets.samples import box
from dafnet.errors import DataError
from dafnet.evaluation import evaluate
from dafnet.results import Block, Cell, Line, Page, Word, as_polygon

PLACE = as_polygon(box(0, 0, 9, 9))
FIRST = "The rain had stopped and all the boats went out on the river again."
SECOND = "People came from the villages to sell their fruit and their fish there."


class Fixed:
    """A method that always finds these paragraphs, and then this table."""

    def __init__(self, paragraphs, rows=()):
        texts = [*paragraphs, *(text for row in rows for text in row)]
        lines = (Line(PLACE, (Word(PLACE, "latin", 1.0, text, 1.0),)) for text in texts)
        blocks = [Block("paragraph", PLACE, (n,)) for n in range(len(paragraphs))]
        if rows:
            shape, numbers = np.shape(rows), tuple(range(len(paragraphs), len(texts)))
            places = zip(np.ndindex(shape), numbers, strict=True)
            cells = tuple(Cell(*at, lines=(n,)) for at, n in places)
            blocks.append(Block("table", PLACE, numbers, "", *shape, cells))
        self._page = Page(10, 10, tuple(lines), blocks=tuple(blocks))

    def read_pixels(self, image, request):
        return self._page


def labelled(folder, blocks):
    cv2.imwrite(str(folder / "a.png"), np.zeros((10, 10), np.uint8))
    (folder / "labels.jsonl").write_text(json.dumps({"image": "a.png", "blocks": blocks}))
    return read_set(folder)


def test_a_paragraph_counts_if_it_is_whole_though_a_little_misread(tmp_path):
    samples = labelled(tmp_path, [{"kind": "paragraph", "text": t} for t in (FIRST, SECOND, "End")])
    method = Fixed([FIRST.replace("rain", "ruin"), SECOND[:30], SECOND[30:], "End"])
    scores = evaluate(samples, method).scores
    assert (scores["paragraphs"], scores["word_f"]) == (0.5, round(27 / 28, 4))
    assert not {"cell_f", "numbers"} & set(scores)


def test_cells_pair_with_the_next_filled_one_and_numbers_must_be_exact(tmp_path):
    rows = [["Goods", "Price"], ["Rice", ""], ["Salt", "5000"], ["Tea", "1.50"]]
    samples = labelled(tmp_path, [{"kind": "table", "rows": rows}])
    read = [["Goads", "Price"], ["Rice", "-"], ["Salt", "50oo"], ["Tea", "1.50"]]
    scores = evaluate(samples, Fixed([], read)).scores
    # Three pairs across and five down, of which three hold 5000.
    assert (scores["cell_precision"], scores["cell_recall"]) == (5 / 8, 5 / 8)
    assert scores["numbers"] == 0.5
    assert evaluate(samples, Fixed(["Goods Price"])).scores["cell_f"] == 0


def test_bad_blocks_are_named_and_a_key_of_the_users_own_is_left_alone(tmp_path):
    assert labelled(tmp_path, [3, 4])[0].blocks is None
    with pytest.raises(DataError, match=r'labels\.jsonl.*block 1: "rows" must be lists'):
        labelled(tmp_path, [{"kind": "table", "rows": 2}])
