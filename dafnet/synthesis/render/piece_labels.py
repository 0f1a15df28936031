"""What the pieces that a classical method cut from a drawn sheet truly are."""

from collections.abc import Sequence

import cv2
import numpy as np

from dafnet.classical import spelling
from dafnet.classical.cutting import LOWER, UPPER, WHOLE, Piece
from dafnet.synthesis.render.characters import ABOVE, BELOW, BODY, LEVELS, MARKS
from dafnet.text.drawn_order import HASANTA

# A character is cut right if one piece holds this share of its body...
WHOLE_SHARE = 0.8
# ...and no more than this share of another's.
STRAY_SHARE = 0.3
_CRESTED = frozenset([*"ইঈউঊঐঔটঠ", HASANTA + "ট", HASANTA + "ঠ"])
_NEIGHBOURS = np.ones((3, 3), np.uint8)


class Holdings:
    """How much of each character each piece holds.

    Args:
        pieces: Cut from a picture of a `Sheet`.
        owners: The sheet's, projected onto the picture that the pieces were cut from.
        characters: The sheet's.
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
        for number in np.flatnonzero(self._held.any((0, 2))).tolist():
            for piece, symbols in self._shares_of(number):
                found[piece] += symbols
        return list(map(spelling.label_of, found))

    def _shares_of(self, number: int) -> list[tuple[int, list[str]]]:
        """The pieces that stand for one character, and what each of them says."""
        symbols, held, totals = list(self._characters[number]), self._held[:, number], self._totals
        holders = np.flatnonzero(held.any(1)).tolist()
        upper = [at for at in holders if self._pieces[at].zone == UPPER]
        if symbols[0] in "'\"":
            return [(at, [spelling.QUOTE]) for at in holders]
        if symbols[0] in MARKS:
            return [(max(holders, key=lambda at: held[at].sum()), symbols)]
        middle = [at for at in holders if self._pieces[at].zone not in (UPPER, LOWER)]
        if not middle:
            return []
        main = max(middle, key=lambda at: held[at, BODY])
        shares = []
        if self._pieces[main].zone != WHOLE:
            hook = symbols[0] if symbols[0] in spelling.SIGN_FEET else None
            if upper and (hook or _CRESTED.intersection(symbols)):
                shares.append(
                    (max(upper, key=lambda at: held[at, ABOVE]), [hook or spelling.CREST])
                )
            lower = [at for at in holders if self._pieces[at].zone == LOWER]
            if lower and symbols[-1] in MARKS and totals[number, BELOW] > totals[number, BODY] / 6:
                shares.append((max(lower, key=lambda at: held[at, BELOW]), [symbols.pop()]))
            feet = spelling.SIGN_FEET | spelling.LETTER_FEET
            symbols[0] = feet.get(symbols[0], symbols[0]) if len(symbols) == 1 else symbols[0]
        parts = [at for at in middle if self._bodies[at, number] > 0.15]
        parts.sort(key=lambda at: self._pieces[at].blob.left)
        if len(parts) == 2 and self._ends_in_stem(number, parts[1]):
            rest = ["অ"] if symbols == ["আ"] else [*symbols, spelling.LOST_STEM]
            return [*shares, (parts[0], rest), (parts[1], [spelling.STEM])]
        return [*shares, (main, symbols)]

    def _ends_in_stem(self, number: int, at: int) -> bool:
        blob = self._pieces[at].blob
        return blob.width < 0.45 * blob.height and self._bodies[at, number] < 0.6
