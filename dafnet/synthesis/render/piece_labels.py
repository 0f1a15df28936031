"""Ground-truth labels for the pieces that a classical method segments from rendered text."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.classical import spelling
from dafnet.classical.cutting import LOWER, UPPER, WHOLE, Piece
from dafnet.synthesis.render.characters import ABOVE, BELOW, BODY, LEVELS, MARKS
from dafnet.text.drawn_order import HASANTA

# A character is segmented correctly if one piece holds this share of its body...
WHOLE_SHARE = 0.8
# ...and no more than this share of another's.
STRAY_SHARE = 0.3
_CRESTED = frozenset([*"ইঈউঊঐঔটঠ", HASANTA + "ট", HASANTA + "ঠ"])
_NEIGHBOURS = np.ones((3, 3), np.uint8)


class PieceOverlaps:
    """The overlap of each segmented piece with each true character.

    Args:
        pieces: Segmented from a picture of a `CharacterSheet`.
        owners: The sheet's `owners`, warped onto that picture.
        characters: The sheet's `characters`.
    """

    def __init__(
        self, pieces: Sequence[Piece], owners: np.ndarray, characters: Sequence[tuple[str, ...]]
    ) -> None:
        self._pieces, self._characters = pieces, characters
        count = LEVELS * len(characters)
        self._totals = np.bincount(owners[owners > 0], minlength=count).reshape(-1, LEVELS)
        held = np.zeros((len(pieces), count), np.int32)
        for row, piece in zip(held, pieces, strict=True):
            # A threshold may thin the strokes, and their rim still counts as held.
            covered = cv2.dilate(piece.blob.ink, _NEIGHBOURS) > 0
            row[:] = np.bincount(owners[piece.blob.window][covered], minlength=count)
        self._held = held.reshape(len(pieces), len(characters), LEVELS)
        self._held[:, 0] = 0
        self._bodies = self._held[..., BODY] / np.maximum(self._totals[:, BODY], 1)

    def cut_right(self, counted: np.ndarray) -> np.ndarray:
        """For each of the `counted` characters, whether a piece holds it and no other of them."""
        shares = self._bodies[:, counted]
        alone = (shares > STRAY_SHARE).sum(1, keepdims=True) == 1
        return ((shares >= WHOLE_SHARE) & alone).any(0)

    def labels(self) -> list[str]:
        """Each piece's label, as `dafnet.classical.spelling` reads them."""
        found: list[list[str]] = [[] for _ in self._pieces]
        for character in np.flatnonzero(self._held.any((0, 2))).tolist():
            for piece, symbols in self._shares_of(character):
                found[piece] += symbols
        return list(map(spelling.label_of, found))

    def _shares_of(self, character: int) -> list[tuple[int, list[str]]]:
        """The pieces that make up one character, each with its symbols."""
        symbols = list(self._characters[character])
        held, totals = self._held[:, character], self._totals[character]
        holders = np.flatnonzero(held.any(1)).tolist()
        upper = [index for index in holders if self._pieces[index].zone == UPPER]
        if symbols[0] in "'\"":
            return [(index, [spelling.QUOTE]) for index in holders]
        if symbols[0] in MARKS:
            return [(max(holders, key=lambda index: held[index].sum()), symbols)]
        middle = [index for index in holders if self._pieces[index].zone not in (UPPER, LOWER)]
        if not middle:
            return []
        main = max(middle, key=lambda index: held[index, BODY])
        shares = []
        if self._pieces[main].zone != WHOLE:
            hook = symbols[0] if symbols[0] in spelling.SIGN_FEET else None
            if upper and (hook or _CRESTED.intersection(symbols)):
                shares.append(
                    (max(upper, key=lambda index: held[index, ABOVE]), [hook or spelling.CREST])
                )
            lower = [index for index in holders if self._pieces[index].zone == LOWER]
            if lower and symbols[-1] in MARKS and totals[BELOW] > totals[BODY] / 6:
                shares.append((max(lower, key=lambda index: held[index, BELOW]), [symbols.pop()]))
            feet = spelling.SIGN_FEET | spelling.LETTER_FEET
            symbols[0] = feet.get(symbols[0], symbols[0]) if len(symbols) == 1 else symbols[0]
        parts = [index for index in middle if self._bodies[index, character] > 0.15]
        parts.sort(key=lambda index: self._pieces[index].blob.left)
        if len(parts) == 2 and self._ends_in_stem(character, parts[1]):
            rest = ["অ"] if symbols == ["আ"] else [*symbols, spelling.LOST_STEM]
            return [*shares, (parts[0], rest), (parts[1], [spelling.STEM])]
        return [*shares, (main, symbols)]

    def _ends_in_stem(self, character: int, index: int) -> bool:
        blob = self._pieces[index].blob
        return blob.width < 0.45 * blob.height and self._bodies[index, character] < 0.6
