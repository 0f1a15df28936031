"""Reading a scene's places, with a second turn for other candidates where that may help."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from dafnet.detection.multiscale import SAME_WORD, Detection
from dafnet.imaging.crops import side_lengths
from dafnet.imaging.geometry import enclose, overlaps, runs, turned
from dafnet.layout.order import touching
from dafnet.pipeline.modes import is_pattern, is_text
from dafnet.recognition.words import RecognizedRegion, Recognizer

# A word of this score, or one that is named but not read, settles its place.
SETTLED = 0.3
# A displaced place is read if it has this score, and settled words cover less than this of it.
MIN_SCORE, MAX_COVERED = 0.65, 0.7
# A word does not cover one of its rows: a place lower than this share of it, and longer.
ROW_SHARE = 0.6
# A place wins with a reading of this score and this many times the letters that it displaces.
WINNING_SCORE, ADVANTAGE = 0.5, 1.5
# Two words that touch are one if together they read with this score and without a space.
ONE_WORD = 0.95


@dataclass(frozen=True)
class Candidate:
    """A found place with what was read there."""

    place: Detection
    word: RecognizedRegion

    @cached_property
    def holds_text(self) -> bool:
        return is_text(self.word, self.place.score) and not is_pattern(self.word)

    @property
    def letters(self) -> int:
        return sum(character.isalnum() for character in self.word.reading.text)

    @property
    def expected_letters(self) -> float:
        """About how many letters it has right. An unread word counts as its length in heights."""
        if self.letters:
            return self.letters * self.word.score
        length = cv2.contourArea(self.place.quad) / max(self.place.size, 1) ** 2
        return length * self.word.script_confidence


def read_regions(
    recognize: Recognizer,
    image: np.ndarray,
    chosen: Sequence[Detection],
    displaced: Sequence[Detection] = (),
) -> list[Candidate]:
    """The places that hold text."""

    def read(places: Sequence[Detection], once: bool = True) -> list[Candidate]:
        words = recognize(image, [place.quad for place in places], once=once)
        return list(map(Candidate, places, words))

    first = read(chosen, once=False)
    turns = _turns_along(first)
    again = read(
        [replace(first[n].place, quad=turned(first[n].place.quad, turns[n])) for n in turns]
    )
    for number, other in zip(turns, again, strict=True):
        before = first[number]
        if other.holds_text and (
            not before.holds_text or other.expected_letters > before.expected_letters
        ):
            first[number] = Candidate(before.place, other.word)
    kept = [each for each in first if each.holds_text]
    kept = _best(kept, read(_alternatives(kept, displaced)))
    pairs = touching([each.word.quad for each in kept])
    pairs = [pair for pair in pairs if any(kept[number].letters for number in pair)]
    return _joined(kept, pairs, read([_around(kept[a], kept[b]) for a, b in pairs]))


def _turns_along(candidates: Sequence[Candidate]) -> dict[int, int]:
    """A short word shows no direction of its own: in line with a sideways word, it runs that way.

    Gives the quarter turns of the places that are worth reading so.
    """
    turns: dict[int, int] = {}
    directions = runs([each.word.quad for each in candidates]) if candidates else np.empty((0, 2))
    level = np.abs(directions[:, 0]) > np.abs(directions[:, 1])
    for number in np.flatnonzero(~level).tolist():
        sideways, (across, down) = candidates[number], directions[number]
        along = directions[number] / np.hypot(across, down)
        for other in np.flatnonzero(level).tolist() if sideways.holds_text else ():
            place, size = candidates[other].place, sideways.place.size
            offset = place.quad.mean(0) - sideways.place.quad.mean(0)
            width, height = side_lengths(place.quad)
            gap = abs(offset @ along) - (np.hypot(across, down) + height) / 2
            beside = abs(offset @ (along[::-1] * (1, -1)))
            if gap < size and beside < 0.4 * size and 0.6 < width / size < 1.5:
                turns[other] = 1 if down > 0 else 3
    return turns


def _around(first: Candidate, second: Candidate) -> Detection:
    quad = enclose([first.word.quad, second.word.quad]).astype(np.float32)
    return replace(first.place, quad=quad, score=max(first.place.score, second.place.score))


def _joined(
    kept: Sequence[Candidate], pairs: Sequence[tuple[int, int]], wholes: Sequence[Candidate]
) -> list[Candidate]:
    standing = dict(enumerate(kept))
    free = set(standing)
    for (first, second), whole in zip(pairs, wholes, strict=True):
        parts = kept[first].letters, kept[second].letters
        one = whole.word.score >= ONE_WORD and " " not in whole.word.reading.text
        if one and max(parts) < whole.letters <= sum(parts) and {first, second} <= free:
            standing[first] = whole
            del standing[second]
            free -= {first, second}
    return list(standing.values())


def _alternatives(kept: Sequence[Candidate], displaced: Sequence[Detection]) -> list[Detection]:
    """The displaced places that are worth reading."""
    settled = [each.place for each in kept if not each.letters or each.word.score >= SETTLED]
    hopeful = [place for place in displaced if place.adjusted_score >= MIN_SCORE]
    shares = _shared_areas([*settled, *hopeful])[len(settled) :]
    return [
        place
        for place, shared in zip(hopeful, shares, strict=True)
        if sum(
            area
            for other, area in shared.items()
            if other < len(settled) and not _is_row(place, settled[other])
        )
        < MAX_COVERED * cv2.contourArea(place.quad)
    ]


def _is_row(place: Detection, whole: Detection) -> bool:
    """In a place of several rows the reader may read one, and be sure of it."""
    length, height = np.divide(side_lengths(place.quad), np.maximum(side_lengths(whole.quad), 1))
    return bool(height < ROW_SHARE < length)


def _best(kept: Sequence[Candidate], others: Sequence[Candidate]) -> list[Candidate]:
    """Let each of `others`, the surest first, displace words with fewer letters right."""
    others = [each for each in others if _may_win(each)]
    candidates = [*kept, *sorted(others, key=lambda each: -each.word.score)]
    areas = [cv2.contourArea(each.place.quad) for each in candidates]
    standing = dict(enumerate(kept))
    shares = _shared_areas([each.place for each in candidates]) if others else []
    numbers = range(len(kept), len(candidates))
    for number in numbers:
        candidate = candidates[number]
        losers = [
            other
            for other, area in shares[number].items()
            if other in standing
            and standing[other].place.view is not candidate.place.view
            and area > SAME_WORD * min(areas[number], areas[other])
        ]
        # The rows that one view saw in a word's place compete with it together.
        rows = {
            row
            for row in numbers
            for other in losers
            if shares[row].get(other, 0) > SAME_WORD * areas[row]
            and candidates[row].place.view is candidate.place.view
            and _is_row(candidates[row].place, standing[other].place)
        }
        allies = rows if number in rows else {number}
        if sum(candidates[ally].expected_letters for ally in allies) > ADVANTAGE * sum(
            standing[other].expected_letters for other in losers
        ):
            standing = {n: each for n, each in standing.items() if n not in losers}
            standing[number] = candidate
    return list(standing.values())


def _may_win(candidate: Candidate) -> bool:
    return candidate.holds_text and candidate.letters > 1 and candidate.word.score > WINNING_SCORE


def _shared_areas(places: Sequence[Detection]) -> list[dict[int, float]]:
    """For each place, the area that it shares with each earlier one near it."""
    quads = np.array([place.quad for place in places], np.float32).reshape(-1, 4, 2)
    return [
        {other: cv2.intersectConvexConvex(quad, quads[other])[0] for other in near}
        for quad, near in zip(quads, overlaps(quads), strict=True)
    ]
