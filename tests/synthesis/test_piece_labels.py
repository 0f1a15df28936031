import numpy as np
import pytest

from dafnet.classical.components import Blob
from dafnet.classical.cutting import Piece
from dafnet.classical.edge_roi import EdgeRoi
from dafnet.classical.headline import Headline
from dafnet.classical.projection import Projection
from dafnet.classical.spelling import spell
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.render.characters import draw_sheet
from dafnet.synthesis.render.piece_labels import PieceOverlaps


@pytest.fixture(scope="module")
def font():
    return next(f for f in FontLibrary().families["bangla"][0] if "Regular" in f.path.name)


def test_characters_come_in_drawn_order(font):
    characters = draw_sheet(["কোন্দি"], font, 20).characters
    assert characters[1:] == [("ে",), ("ক",), ("া",), ("ি",), ("ন", "্দ")]


@pytest.mark.parametrize("system", [Projection(), Headline(), EdgeRoi()])
def test_true_labels_spell_the_text(system, font):
    words = ["আমি", "গান", "নৌকা", "বই", "কর্ম", "নদী", "ফুল", "চাঁদ", "সন্ধ্যা", "তৈরি"]
    sheet = draw_sheet(words, font, 40, space=0.6)
    (line,) = system.segment((sheet.ink > 127).view(np.uint8))
    labels = [PieceOverlaps(word.pieces, sheet.owners, sheet.characters).labels() for word in line]
    assert list(map(spell, (word.pieces for word in line), labels)) == words


def test_merged_and_halved_letters_are_not_cut_right(font):
    sheet = draw_sheet(["কলম"], font, 20)
    page = Blob((sheet.ink > 127).view(np.uint8), 0, 0)
    first, _, third = (np.flatnonzero((sheet.owners // 3 == n).any(0)) for n in (1, 2, 3))

    def cut_right(column):
        halves = page.columns(0, column), page.columns(column, page.right)
        pieces = [Piece("whole", half, half.ink) for half in halves]
        return (
            PieceOverlaps(pieces, sheet.owners, sheet.characters)
            .cut_right(np.arange(4) > 0)
            .tolist()
        )

    assert cut_right(first[-1] + 1) == [True, False, False]
    assert cut_right(int(third.mean())) == [False, False, False]
