"""Reading a scene's places, with a second turn for other accounts of them where that may help."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from dafnet.finding.detection import SAME_WORD, Detection
from dafnet.imaging.geometry import enclose, overlaps
from dafnet.layout.order import touching
from dafnet.pipeline.modes import is_pattern, is_text
from dafnet.reading.recognition import Recognized, Recognizer

# A word of this merit, or one that is named but not read, settles its place.
SETTLED = 0.3
# A displaced place is read if it has this merit, and settled words cover less than this of it.
LEAST_MERIT, MOST_COVERED = 0.65, 0.7
# It wins with a reading of this merit that is worth this many times those that it displaces.
WINNING_MERIT, ADVANTAGE = 0.5, 1.5
# Two words that touch are one if together they read with this merit and without a space.
ONE_WORD = 0.95


@dataclass(frozen=True)
class Account:
    """A found place with what was read there."""

    place: Detection
    word: Recognized

    @cached_property
    def holds_text(self) -> bool:
        return is_text(self.word, self.place.score) and not is_pattern(self.word)

    @property
    def letters(self) -> int:
        return sum(character.isalnum() for character in self.word.reading.text)

    @property
    def worth(self) -> float:
        """About how many letters it has right. An unread word counts as its length in heights."""
        if self.letters:
            return self.letters * self.word.merit
        length = cv2.contourArea(self.place.quad) / max(self.place.size, 1) ** 2
        return length * self.word.script_confidence


def read_places(
    recognize: Recognizer,
    image: np.ndarray,
    chosen: Sequence[Detection],
    displaced: Sequence[Detection] = (),
) -> list[Account]:
    """The places that hold text."""

    def accounts(places: Sequence[Detection], once: bool = True) -> list[Account]:
        words = recognize(image, [place.quad for place in places], once=once)
        return list(map(Account, places, words))

    kept = [each for each in accounts(chosen, once=False) if each.holds_text]
    kept = _best(kept, accounts(_challengers(kept, displaced)))
    pairs = touching([each.word.quad for each in kept])
    pairs = [pair for pair in pairs if any(kept[number].letters for number in pair)]
    return _joined(kept, pairs, accounts([_around(kept[a], kept[b]) for a, b in pairs]))


def _around(first: Account, second: Account) -> Detection:
    quad = enclose([first.word.quad, second.word.quad]).astype(np.float32)
    return replace(first.place, quad=quad, score=max(first.place.score, second.place.score))


def _joined(
    kept: Sequence[Account], pairs: Sequence[tuple[int, int]], wholes: Sequence[Account]
) -> list[Account]:
    standing = dict(enumerate(kept))
    free = set(standing)
    for (first, second), whole in zip(pairs, wholes, strict=True):
        parts = kept[first].letters, kept[second].letters
        one = whole.word.merit >= ONE_WORD and " " not in whole.word.reading.text
        if one and max(parts) < whole.letters <= sum(parts) and {first, second} <= free:
            standing[first] = whole
            del standing[second]
            free -= {first, second}
    return list(standing.values())


def _challengers(kept: Sequence[Account], displaced: Sequence[Detection]) -> list[Detection]:
    """The displaced places that are worth reading."""
    settled = [each.place for each in kept if not each.letters or each.word.merit >= SETTLED]
    hopeful = [place for place in displaced if place.merit >= LEAST_MERIT]
    shares = _shared_areas([*settled, *hopeful])[len(settled) :]
    return [
        place
        for place, shared in zip(hopeful, shares, strict=True)
        if sum(area for other, area in shared.items() if other < len(settled))
        < MOST_COVERED * cv2.contourArea(place.quad)
    ]


def _best(kept: Sequence[Account], rivals: Sequence[Account]) -> list[Account]:
    """Let each rival, the surest first, take the place of words that are worth less."""
    rivals = [each for each in rivals if _may_win(each)]
    accounts = [*kept, *sorted(rivals, key=lambda each: -each.word.merit)]
    areas = [cv2.contourArea(each.place.quad) for each in accounts]
    standing = dict(enumerate(kept))
    shares = _shared_areas([each.place for each in accounts]) if rivals else []
    for number in range(len(kept), len(accounts)):
        rival = accounts[number]
        losers = [
            other
            for other, area in shares[number].items()
            if other in standing
            and standing[other].place.view is not rival.place.view
            and area > SAME_WORD * min(areas[number], areas[other])
        ]
        if rival.worth > ADVANTAGE * sum(standing[other].worth for other in losers):
            standing = {n: each for n, each in standing.items() if n not in losers}
            standing[number] = rival
    return list(standing.values())


def _may_win(rival: Account) -> bool:
    return rival.holds_text and rival.letters > 1 and rival.word.merit > WINNING_MERIT


def _shared_areas(places: Sequence[Detection]) -> list[dict[int, float]]:
    """For each place, the area that it shares with each earlier one near it."""
    quads = np.array([place.quad for place in places], np.float32).reshape(-1, 4, 2)
    return [
        {other: cv2.intersectConvexConvex(quad, quads[other])[0] for other in near}
        for quad, near in zip(quads, overlaps(quads), strict=True)
    ]
