"""Choosing among a scene's detections that overlap, by what they read as."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from dafnet.detection.multiscale import SAME_WORD, Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import overlaps
from dafnet.recognition.text_filter import is_pattern, is_text
from dafnet.recognition.words import RecognizedRegion

# The detector sees a word at several scales and chooses one detection. Where that reads badly, the
# ones that it suppressed are recognized too. A word with this recognition score needs no such try.
ACCEPTED_SCORE = 0.3
# A suppressed detection is tried if it has this score, unless accepted words cover this of it.
MIN_DETECTION_SCORE, MAX_COVERED = 0.65, 0.7
# A detection with less than this share of another's height and more of its length is a row of it.
ROW_SHARE = 0.6
# It replaces the chosen ones if it reads with this score, and has this many times their letters.
WINNING_SCORE, MIN_LETTER_RATIO = 0.5, 1.5


@dataclass(frozen=True)
class Candidate:
    """A detection with what was recognized in it."""

    detection: Detection
    word: RecognizedRegion

    @cached_property
    def holds_text(self) -> bool:
        return is_text(self.word, self.detection.score) and not is_pattern(self.word)

    @property
    def letters(self) -> int:
        return sum(character.isalnum() for character in self.word.reading.text)

    @property
    def expected_letters(self) -> float:
        """About how many letters it has right. An unread word counts as its length in heights."""
        if self.letters:
            return self.letters * self.word.score
        length = cv2.contourArea(self.detection.quad) / max(self.detection.size, 1) ** 2
        return length * self.word.script_confidence


def alternatives(kept: Sequence[Candidate], suppressed: Sequence[Detection]) -> list[Detection]:
    """The suppressed detections that are worth reading."""
    accepted = [
        each.detection for each in kept if not each.letters or each.word.score >= ACCEPTED_SCORE
    ]
    promising = [
        detection for detection in suppressed if detection.adjusted_score >= MIN_DETECTION_SCORE
    ]
    shares = _shared_areas([*accepted, *promising])[len(accepted) :]
    return [
        detection
        for detection, shared in zip(promising, shares, strict=True)
        if sum(
            area
            for other, area in shared.items()
            if other < len(accepted) and not _is_row(detection, accepted[other])
        )
        < MAX_COVERED * cv2.contourArea(detection.quad)
    ]


def _is_row(detection: Detection, whole: Detection) -> bool:
    """Given several rows at once, the recognizer may read just one, with high confidence."""
    length, height = np.divide(
        side_lengths(detection.quad), np.maximum(side_lengths(whole.quad), 1)
    )
    return bool(height < ROW_SHARE < length)


def best_of(kept: Sequence[Candidate], others: Sequence[Candidate]) -> list[Candidate]:
    """Let each of `others`, the best first, replace the words under it if it reads better."""
    others = [each for each in others if _may_win(each)]
    candidates = [*kept, *sorted(others, key=lambda each: -each.word.score)]
    areas = [cv2.contourArea(each.detection.quad) for each in candidates]
    current = dict(enumerate(kept))
    shares = _shared_areas([each.detection for each in candidates]) if others else []
    indices = range(len(kept), len(candidates))
    for index in indices:
        candidate = candidates[index]
        losers = [
            other
            for other, area in shares[index].items()
            if other in current
            and current[other].detection.view is not candidate.detection.view
            and area > SAME_WORD * min(areas[index], areas[other])
        ]
        # The rows that one scale found inside a word compete with it together.
        rows = {
            row
            for row in indices
            for other in losers
            if shares[row].get(other, 0) > SAME_WORD * areas[row]
            and candidates[row].detection.view is candidate.detection.view
            and _is_row(candidates[row].detection, current[other].detection)
        }
        group = rows if index in rows else {index}
        if sum(candidates[member].expected_letters for member in group) > MIN_LETTER_RATIO * sum(
            current[other].expected_letters for other in losers
        ):
            current = {n: each for n, each in current.items() if n not in losers}
            current[index] = candidate
    return list(current.values())


def _may_win(candidate: Candidate) -> bool:
    return candidate.holds_text and candidate.letters > 1 and candidate.word.score > WINNING_SCORE


def _shared_areas(detections: Sequence[Detection]) -> list[dict[int, float]]:
    """For each detection, the area that it shares with each earlier one near it."""
    quads = np.array([detection.quad for detection in detections], np.float32).reshape(-1, 4, 2)
    return [
        {other: cv2.intersectConvexConvex(quad, quads[other])[0] for other in near}
        for quad, near in zip(quads, overlaps(quads), strict=True)
    ]
