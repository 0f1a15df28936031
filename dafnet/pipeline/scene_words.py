"""Recognizing detections one by one, as a scene needs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.detection.multiscale import Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import turned, word_vectors
from dafnet.pipeline.candidates import Candidate, alternatives, best_of
from dafnet.pipeline.pieces import with_pieces_merged
from dafnet.recognition.words import Recognizer


def read_regions(
    recognize: Recognizer,
    image: np.ndarray,
    chosen: Sequence[Detection],
    suppressed: Sequence[Detection] = (),
) -> list[Candidate]:
    """The detections that hold text."""

    def read(detections: Sequence[Detection], once: bool = True) -> list[Candidate]:
        words = recognize(image, [detection.quad for detection in detections], once=once)
        return list(map(Candidate, detections, words))

    first = read(chosen, once=False)
    turns = _rotations_in_line(first)
    again = read(
        [replace(first[n].detection, quad=turned(first[n].detection.quad, turns[n])) for n in turns]
    )
    for index, other in zip(turns, again, strict=True):
        before = first[index]
        if other.holds_text and (
            not before.holds_text or other.expected_letters > before.expected_letters
        ):
            first[index] = Candidate(before.detection, other.word)
    kept = [each for each in first if each.holds_text]
    return with_pieces_merged(best_of(kept, read(alternatives(kept, suppressed))), read)


def _rotations_in_line(candidates: Sequence[Candidate]) -> dict[int, int]:
    """A short word shows no direction of its own: in line with a sideways word, it runs that way.

    Gives the quarter turns of the detections that are worth reading so.
    """
    turns: dict[int, int] = {}
    directions = (
        word_vectors([each.word.quad for each in candidates]) if candidates else np.empty((0, 2))
    )
    level = np.abs(directions[:, 0]) > np.abs(directions[:, 1])
    for index in np.flatnonzero(~level).tolist():
        sideways, (across, down) = candidates[index], directions[index]
        along = directions[index] / np.hypot(across, down)
        for other in np.flatnonzero(level).tolist() if sideways.holds_text else ():
            detection, size = candidates[other].detection, sideways.detection.size
            offset = detection.quad.mean(0) - sideways.detection.quad.mean(0)
            width, height = side_lengths(detection.quad)
            gap = abs(offset @ along) - (np.hypot(across, down) + height) / 2
            beside = abs(offset @ (along[::-1] * (1, -1)))
            if gap < size and beside < 0.4 * size and 0.6 < width / size < 1.5:
                turns[other] = 1 if down > 0 else 3
    return turns
