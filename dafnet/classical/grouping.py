"""Components gathered into words and lines, which the scene papers leave undone."""

from collections.abc import Sequence

import numpy as np

from dafnet.classical.components import Blob

# All in heights of the higher of two neighbours.
WORD_GAP = 0.2
LINE_GAP = 1.5
MARK_HEIGHT = 0.4
MARK_REACH = 0.2
# A noisy picture has many thousands of components, and each is compared with every other.
MAX_COMPONENTS = 1500


def group_words(blobs: Sequence[Blob], one_line: bool = False) -> list[list[list[Blob]]]:
    """Lines from the top, their words from the left, and each word's components."""
    blobs = sorted(blobs, key=lambda blob: -blob.ink.size)[:MAX_COMPONENTS]
    if not blobs:
        return []
    left, top, right, bottom = np.array([blob.box for blob in blobs], np.float32).T
    height = bottom - top
    across = np.maximum.outer(left, left) - np.minimum.outer(right, right)
    down = np.maximum.outer(top, top) - np.minimum.outer(bottom, bottom)
    higher, lower = np.maximum.outer(height, height), np.minimum.outer(height, height)
    alike = (lower >= MARK_HEIGHT * higher) & (-down >= lower / 2)

    # A dot or a loose sign belongs to the nearest letter alone, or it would join two lines.
    hosts = (height[:, None] < MARK_HEIGHT * height) & (
        np.maximum(across, down) <= MARK_REACH * height
    )
    hosts &= height <= 4 * np.median(height[height >= MARK_HEIGHT * np.percentile(height, 90)])
    marks = np.flatnonzero(hosts.any(1))
    alike[marks] = alike[:, marks] = False
    held = np.zeros_like(alike)
    distance = np.where(hosts, np.maximum(across, 0) + np.maximum(down, 0), np.inf)
    held[marks, distance[marks].argmin(1)] = True
    held |= held.T

    word_of = _groups(held | (alike & (across <= WORD_GAP * higher)))
    line_of = _groups(held | (alike & (across <= LINE_GAP * higher)) | one_line)
    lines: dict[int, dict[int, list[Blob]]] = {}
    for index in np.argsort(left, kind="stable"):
        lines.setdefault(line_of[index], {}).setdefault(word_of[index], []).append(blobs[index])
    order = sorted(lines, key=lambda line: float((top + bottom)[line_of == line].mean()))
    return [list(lines[line].values()) for line in order]


def _groups(linked: np.ndarray) -> np.ndarray:
    """For each item, the index of the first item that a chain of links joins it to."""
    group = np.full(len(linked), -1)
    for first in range(len(linked)):
        reached = np.array([first] if group[first] < 0 else [], int)
        while reached.size:
            group[reached] = first
            reached = np.flatnonzero(linked[reached].any(0) & (group < 0))
    return group
