"""Neither half a picture nor the mark of an unread word is learnt from or scored against."""

import io
import json

import numpy as np
import pytest
from PIL import Image

from dafnet.datasets import Sample, read_set
from dafnet.errors import DataError

BOX = [[1, 1], [20, 1], [20, 10], [1, 10]]
TEXTS = "জল", "জল \ufffd", "\ufffd"


@pytest.mark.parametrize("options", [{}, {"as_stored": True}, {"size": (64, 64)}])
def test_half_a_picture_is_refused(tmp_path, options):
    noise = np.random.default_rng(0).integers(0, 256, (128, 128, 3), np.uint8)
    Image.fromarray(noise).save(file := io.BytesIO(), "JPEG")
    (path := tmp_path / "a.jpg").write_bytes(data := file.getvalue())
    assert Sample(path, **options).load_image().ndim == 3
    path.write_bytes(data[: len(data) // 2] + b"\xff\xd9")
    with pytest.raises(DataError, match=r"a\.jpg: the file is damaged or cut short"):
        Sample(path, **options).load_image()


@pytest.mark.parametrize(
    "labels",
    [
        {f"{n}.gt.txt": text for n, text in enumerate(TEXTS)},
        {"list.tsv": "".join(f"{n}.png\t{text}\n" for n, text in enumerate(TEXTS))},
    ],
)
def test_crops_with_the_mark_of_an_unread_word_are_left_out(lay_out, labels, caplog):
    samples = read_set(lay_out({f"{n}.png": None for n in range(3)} | labels))
    assert [sample.text for sample in samples] == ["জল"]
    assert "unread word: 2 left out" in caplog.text


@pytest.mark.parametrize("name", ["a.json", "Label.txt"])
def test_boxes_with_the_mark_of_an_unread_word_are_ignored(lay_out, name):
    shapes = [{"transcription": text, "label": text, "points": BOX} for text in TEXTS]
    labelme = json.dumps({"shapes": shapes, "imagePath": "a.png"})
    content = labelme if name == "a.json" else f"a.png\t{json.dumps(shapes)}\n"
    (sample,) = read_set(lay_out({"a.png": None, name: content}))
    assert [(w.text, w.ignore) for w in sample.words] == [("জল", False), (None, True), (None, True)]
