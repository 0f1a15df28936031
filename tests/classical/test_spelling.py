import numpy as np
import pytest

from dafnet.classical.components import Blob
from dafnet.classical.cutting import Piece
from dafnet.classical.spelling import label_of, spell, symbols_of
from dafnet.text.drawn_order import to_drawn


def spelled(*parts):
    """Each part is a zone, a label, and its first and last column."""
    blobs = [Blob(np.ones((5, right - left), np.uint8), left, 0) for *_, left, right in parts]
    pieces = [Piece(part[0], blob, blob.ink) for part, blob in zip(parts, blobs, strict=True)]
    return spell(pieces, [part[1] for part in parts])


@pytest.mark.parametrize("text", ["ক্ষি", "র্ক", "ড়ু", "স্ত্রী", "র\u200d্যা", "কৌ", "্"])
def test_labels_keep_their_symbols(text):
    assert symbols_of(label_of(to_drawn(text))) == to_drawn(text)


def test_a_hook_decides_which_stem_is_which_sign():
    letters = [("middle", "ক", 0, 20), ("middle", "া", 22, 26), ("middle", "ল", 28, 48)]
    assert spelled(*letters) == "কাল"
    assert spelled(*letters, ("upper", "ি", 21, 45)) == "কলি"
    assert spelled(*letters, ("upper", "ী", 4, 27)) == "কীল"
    assert spelled(("middle", "ে", -12, -2), *letters, ("upper", "ৗ", 8, 27)) == "কৌল"


def test_marks_join_the_letter_that_they_stand_by():
    letters = [("middle", "হ", 0, 20), ("middle", "ম", 22, 42)]
    assert spelled(*letters, ("upper", "^", 0, 18)) == "ইম"
    assert spelled(*letters, ("upper", "র্", 34, 46), ("lower", "ু", 5, 22)) == "হুর্ম"
    assert spelled(*letters, ("lower", "ু", 90, 99), ("upper", "_", 0, 9)) == "হম"


def test_a_letter_takes_back_its_stem():
    assert spelled(("middle", "গ+~", 0, 14), ("middle", "া", 16, 20), ("middle", "া", 24, 28)) == "গা"


def test_a_stem_that_no_letter_can_own_is_a_sign_that_lost_its_hook():
    assert spelled(("middle", "া", 0, 4), ("middle", "ক", 6, 26)) == "কি"
    stems = [("middle", "া", 22, 26), ("middle", "া", 28, 32)]
    assert spelled(("middle", "ম", 0, 20), *stems, ("middle", "ন", 34, 54)) == "মানি"
