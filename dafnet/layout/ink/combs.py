"""Comb fields: the rows of small boxes in which a form takes one character each."""

from dataclasses import dataclass

import numpy as np

from dafnet.layout.boxes import bounding_box, centres, chain_boxes, padded
from dafnet.layout.ink.planes import Ink

MIN_CELLS = 3
MAX_CELL = 2.8
# Width over height.
CELL_ASPECTS = (0.5, 1.55)
# Remains of a cell's border lie within this distance of its edges.
RIM = 0.1
MIN_CHARACTER = 0.25


@dataclass(frozen=True)
class Comb:
    """The cells' boxes from the left, (n, 4), and the box of the character in each, if any."""

    cells: np.ndarray
    characters: list[np.ndarray | None]

    @property
    def box(self) -> np.ndarray:
        return np.array(bounding_box(self.cells))

    def groups(self) -> list[list[int]]:
        """Runs of filled cells. An empty cell, or a gap wider than the usual one, ends a run."""
        gaps = self.cells[1:, 0] - self.cells[:-1, 2]
        wide_gap = np.r_[False, gaps > np.median(gaps) + 0.3]
        groups: list[list[int]] = []
        for index, character in enumerate(self.characters):
            if character is None:
                continue
            if not groups or wide_gap[index] or groups[-1][-1] < index - 1:
                groups.append([])
            groups[-1].append(index)
        return groups


def find_combs(ink: Ink, frames: np.ndarray) -> list[Comb]:
    """The combs that have something written in them. `frames`, (n, 4), are rectangular holes."""
    widths, heights = (frames[:, 2:] - frames[:, :2]).T
    shaped = (widths > CELL_ASPECTS[0] * heights) & (widths < CELL_ASPECTS[1] * heights)
    small = frames[shaped & (np.maximum(widths, heights) < MAX_CELL)]
    combs = []
    for cells in (small[row] for row in chain_boxes(small, 1.0) if len(row) >= MIN_CELLS):
        sizes = cells[:, 2:] - cells[:, :2]
        even = (np.abs(sizes / np.median(sizes, 0) - 1) < 0.25).all()
        if even and not _is_table_row(cells, frames):
            characters = [_character(ink, cell) for cell in cells]
            if sum(each is not None for each in characters) > 1:
                combs.append(Comb(cells, characters))
    return combs


def _is_table_row(cells: np.ndarray, frames: np.ndarray) -> bool:
    """Whether most of the cells share their upper or lower side with one of the same width."""
    aligned = np.abs(cells[:, None, ::2] - frames[:, ::2]).max(2) < 0.2
    apart = np.abs(centres(cells)[:, None, 1] - centres(frames)[:, 1])
    touching = (cells[:, None, 3] - cells[:, None, 1] + frames[:, 3] - frames[:, 1]) / 2
    return bool((aligned & (np.abs(apart - touching) < 0.2)).any(1).mean() > 0.5)


def _character(ink: Ink, cell: np.ndarray) -> np.ndarray | None:
    box = ink.tight_box(padded(cell, -RIM - 1 / ink.scale, -RIM - 1 / ink.scale))
    return box if box is not None and (box[2:] - box[:2]).max() > MIN_CHARACTER else None
