import os

import numpy as np
import pytest

from dafnet import UsageError
from dafnet.inputs.finding import find_inputs
from dafnet.writers.rasters import png

PNG = b"\x89PNG\r\n\x1a\n"


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def names(*paths, outputs=()):
    return [item.name for item in find_inputs(paths, outputs)]


def test_content_decides_and_other_files_are_passed_over(tmp_path):
    others = ("Thumbs.db", ".DS_Store", "._a.jpg", "notes.txt")
    fill(tmp_path, dict.fromkeys(others, b"BM is no %PDF-1.4") | {".thumbnails/a.png": PNG})
    fill(tmp_path, {"scan": PNG, "নতুন ছবি/a.txt": PNG, "empty.JPG": b""})
    os.mkfifo(tmp_path / "pipe.png")
    assert names(tmp_path) == ["empty.JPG", "scan", "নতুন ছবি/a.txt"]


def test_numbers_sort_as_numbers(tmp_path):
    ordered = ["1.png", "p2.png", "p10.png", "v9/a.png", "v10/a.png", "পাতা২.png", "পাতা১০.png"]
    fill(tmp_path, dict.fromkeys(reversed(ordered), PNG))
    assert names(tmp_path) == ordered


def test_links_are_followed_and_loops_end(tmp_path):
    fill(tmp_path, {"in/real/a.png": PNG, "elsewhere/b.png": PNG})
    links = {"real/up": "..", "alias": "real", "far": "../elsewhere", "self": "self"}
    for link, target in (links | {"dead.png": "gone", "copy.png": "real/a.png"}).items():
        (tmp_path / "in" / link).symlink_to(target)
    assert names(tmp_path / "in") == ["copy.png", "dead.png", "far/b.png", "real/a.png"]


def test_results_are_not_read_back(tmp_path):
    result = png(np.zeros((2, 2), np.uint8))
    fill(tmp_path, {"a.png": PNG, "a.png.mask.png": result, "out/b.png": PNG})
    assert names(tmp_path, outputs=[tmp_path / "out"]) == ["a.png", "a.png.mask.png"]
    assert names(tmp_path, outputs=[tmp_path]) == ["a.png", "out/b.png"]


def test_a_file_that_is_given_twice_is_read_once(tmp_path):
    fill(tmp_path, {"a.png": PNG, "b.png": PNG})
    assert names(tmp_path / "b.png", tmp_path, tmp_path / "b.png") == ["b.png", "a.png"]


def test_nothing_to_read_is_a_wrong_call(tmp_path):
    with pytest.raises(UsageError, match="gone: no such file"):
        names(tmp_path / "gone")
    with pytest.raises(UsageError, match="no pictures"):
        names(tmp_path)
