"""The matra, or headline, from which Bangla letters hang, and the baseline under them."""

import numpy as np

from dafnet.classical.components import Blob

# A word's densest row covers at least this share of its width (the entropy paper's step 4).
MATRA_DENSITY = 0.7
# The rows of the letters under it cover less than this share (step 6).
LETTER_DENSITY = 0.6


def band_around(profile: np.ndarray, row: int, least: float) -> tuple[int, int]:
    """Start and stop of the rows next to `row` whose counts all reach `least`."""
    low = np.flatnonzero(profile < least)
    return int(low[low < row].max(initial=-1)) + 1, int(low[low > row].min(initial=len(profile)))


def matra_rows(profile: np.ndarray, share: float) -> tuple[int, int]:
    """The fullest row, with those next to it that hold `share` as much."""
    peak = int(profile.argmax())
    return band_around(profile, peak, share * profile[peak])


def baseline_row(profile: np.ndarray, matra_stop: int) -> int:
    """The first row under the letters: where the count of ink falls most steeply."""
    below = np.append(profile[matra_stop:].astype(np.float32), [0, 0, 0])
    rows = len(below) - 3
    if rows < 2:
        return len(profile)
    fall = below[:-3] - below[3:]
    # The foot of the matra is a fall too, so the search starts well under it.
    first = rows * 2 // 5
    return min(len(profile), matra_stop + first + int(fall[first:].argmax()) + 2)


def hangs_from_matra(blob: Blob) -> bool:
    """Whether a blob is wide, with a dense row in its upper half and sparse ones under it."""
    if blob.width < blob.height or blob.height < 8:
        return False
    density, middle = blob.ink.mean(1), blob.height // 2
    lower = density[middle:]
    return bool(density[:middle].max() >= MATRA_DENSITY and 0.1 < lower.mean() < LETTER_DENSITY)
