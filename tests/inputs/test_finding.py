import os

import numpy as np
import pytest

from dafnet import InputError, UsageError
from dafnet.inputs import load_page
from dafnet.inputs.discovery import find_inputs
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


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"AT&TFORM\0\0\0\x10DJVU", "DjVu"),
        (b"\xff\x0a\xfa\x7f", "JPEG XL"),
        (b"\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"),
        (b"8BPS\0\x01", "Photoshop"),
        (b"%!PS-Adobe-3.0\n", "PostScript"),
    ],
)
def test_a_document_without_a_decoder_is_found_and_named(tmp_path, content, kind):
    fill(tmp_path, {"book": content, "fax.xps": b"PK\3\4"})
    assert names(tmp_path) == ["book", "fax.xps"]
    with pytest.raises(InputError, match=f"book: {kind} files cannot be read; convert"):
        load_page(tmp_path / "book")


def test_a_pattern_that_the_shell_left_is_expanded(tmp_path):
    folder = tmp_path / "ছবি [old]"
    fill(folder, dict.fromkeys(["p10.jpg", "p2.jpg", "._p2.jpg", "p3.png"], PNG))
    assert names(folder / "*.jpg") == ["p2.jpg", "p10.jpg"]
    assert names(tmp_path / "*" / "p[23].*") == ["p2.jpg", "p3.png"]
    with pytest.raises(UsageError, match=r"\*\.tif: no such file"):
        names(folder / "*.tif")


def test_a_name_that_exists_is_no_pattern(tmp_path):
    fill(tmp_path, {"p[1].jpg": PNG, "p1.jpg": PNG})
    assert names(tmp_path / "p[1].jpg") == ["p[1].jpg"]
