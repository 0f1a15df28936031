"""Recognizing a scene's detections, and choosing among those that overlap by what they read as."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import cv2
import numpy as np

from dafnet.detection.multiscale import SAME_WORD, Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose, overlaps, turned, word_vectors
from dafnet.layout.order import order_lines, overlapping_pairs
from dafnet.recognition.text_filter import is_pattern, is_text
from dafnet.recognition.words import RecognizedRegion, Recognizer

# The detector sees a word at several scales and chooses one detection. Where that reads badly, the
# ones that it suppressed are recognized too. A word with this recognition score needs no such try.
ACCEPTED_SCORE = 0.3
# A suppressed detection is tried if it has this score, unless accepted words cover this of it.
MIN_DETECTION_SCORE, MAX_COVERED = 0.65, 0.7
# A detection with less than this share of another's height and more of its length is a row of it.
ROW_SHARE = 0.6
# It replaces the chosen ones if it reads with this score, and has this many times their letters.
WINNING_SCORE, MIN_LETTER_RATIO = 0.5, 1.5
# Two words that touch are merged if together they read with this score and without a space.
MERGE_SCORE = 0.95
# So are three or more short ones in a row, if they read with this score as fewer words.
SPACED_SCORE = 0.45
# Widths over heights: of each of those, and of two of them at least.
MAX_PIECE_ASPECT, MAX_SYLLABLE_ASPECT = 2.6, 1.2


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
    kept = _best(kept, read(_alternatives(kept, suppressed)))
    pairs = overlapping_pairs([each.word.quad for each in kept])
    pairs = [pair for pair in pairs if any(kept[index].letters for index in pair)]
    groups = [*_spaced_runs(kept), *pairs]
    return _merged(kept, groups, read([_around([kept[n] for n in group]) for group in groups]))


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


def _spaced_runs(kept: Sequence[Candidate]) -> Iterator[tuple[int, ...]]:
    """Short detections in a row, which may be the syllables of letter-spaced Bangla words."""
    aspects = np.array([np.divide(*side_lengths(each.word.quad)) for each in kept])
    is_bangla = np.array([_is_bangla_word(each.word) for each in kept], bool)
    is_piece = is_bangla & (aspects < MAX_PIECE_ASPECT)
    for row in order_lines([each.word.quad for each in kept]) if is_piece.sum() > 2 else ():
        for are_pieces, group in groupby(row, is_piece.__getitem__):
            run = list(group)
            if are_pieces and len(run) > 2 and (aspects[run] < MAX_SYLLABLE_ASPECT).sum() > 1:
                yield tuple(run)


def _is_bangla_word(word: RecognizedRegion) -> bool:
    return word.script == "bangla" and word.reading.text[:1].isalpha()


def _around(parts: Sequence[Candidate]) -> Detection:
    quad = enclose([each.word.quad for each in parts]).astype(np.float32)
    return replace(parts[0].detection, quad=quad, score=max(each.detection.score for each in parts))


def _merged(
    kept: Sequence[Candidate], groups: Sequence[tuple[int, ...]], wholes: Sequence[Candidate]
) -> list[Candidate]:
    """Each group that reads well as fewer words gives way to its whole."""
    current = dict(enumerate(kept))
    free = set(current)
    for group, whole in zip(groups, wholes, strict=True):
        parts = [kept[index].letters for index in group]
        fewer = len(whole.word.reading.text.split()) < len(group)
        is_sure = whole.word.score >= (MERGE_SCORE if len(group) == 2 else SPACED_SCORE)
        # Each gap inside a run may hide a letter that no detection had.
        is_complete = max(parts) < whole.letters <= sum(parts) + len(group) - 2
        if fewer and is_sure and is_complete and free >= set(group):
            current[group[0]] = whole
            for index in group[1:]:
                del current[index]
            free -= set(group)
    return list(current.values())


def _alternatives(kept: Sequence[Candidate], suppressed: Sequence[Detection]) -> list[Detection]:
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


def _best(kept: Sequence[Candidate], others: Sequence[Candidate]) -> list[Candidate]:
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
