"""The matra, or headline, from which Bangla letters hang, and the baseline under them."""

from collections.abc import Sequence

import numpy as np

from dafnet.classical.components import Blob, runs

# A word's densest row covers at least this share of its width (the entropy paper's step 4).
MATRA_DENSITY = 0.7
# The rows of the letters under it cover less than this share (step 6).
LETTER_DENSITY = 0.6


def band_around(profile: np.ndarray, row: int, min_count: float) -> tuple[int, int]:
    """Start and stop of the rows next to `row` whose counts all reach `min_count`."""
    low = np.flatnonzero(profile < min_count)
    return int(low[low < row].max(initial=-1)) + 1, int(low[low > row].min(initial=len(profile)))


def letter_depth(depths: Sequence[int]) -> int:
    """How far the baseline lies under the matra, from how far each piece of a line hangs."""
    min_depth = max(depths, default=0) / 2
    # Most pieces end on the baseline, and those that do not go deeper, or are small marks.
    return round(np.percentile([depth for depth in depths if depth >= min_depth] or [0], 35))


def baseline_row(line: np.ndarray, matra_stop: int) -> int:
    """The first row under the letters of a line of ink."""
    hanging = line[matra_stop + max(1, len(line) // 12) :]
    if not hanging.any():
        return len(line)
    depths = (len(line) - matra_stop - hanging[::-1].argmax(0)) * hanging.any(0)
    return matra_stop + letter_depth([depths[left:right].max() for left, right in runs(depths)])


def hangs_from_matra(blob: Blob) -> bool:
    """Whether a blob is wide, with a dense row in its upper half and sparse ones under it."""
    if blob.width < blob.height or blob.height < 8:
        return False
    density, middle = blob.ink.mean(1), blob.height // 2
    lower = density[middle:]
    return bool(density[:middle].max() >= MATRA_DENSITY and 0.1 < lower.mean() < LETTER_DENSITY)
