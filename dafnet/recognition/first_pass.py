"""The first pass over a page's lines: a small recognizer, whose doubtful words the large one reads.

The small one is distilled frame by frame, so the two put each symbol in the same place, and the
large one's frames can be spliced into its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from dafnet.recognition.ctc import frame_doubts
from dafnet.text.alphabet import BLANK, SMALL_MARKS

# In a first pass's thresholds, the doubt that it may keep.
MAX_DOUBT_KEY = "max_doubt"
# The small recognizer underrates a mark such as ঁ, so the chance of one counts so many times.
MARK_WEIGHT = 10
# A page is judged by a sample of its lines, of about so many pixels in all: some 25 words.
SAMPLE_WIDTH = 2400
# It is clean print if at most this share of the sample's symbols have a doubt over `CLEAN_DOUBT`.
MAX_UNCLEAN_SHARE, CLEAN_DOUBT = 0.1, 0.1
# The large recognizer sees at least so many frames on each side of a doubtful word.
CONTEXT = 6
# A doubted frame may show a digit if it gives one this probability.
DIGIT_PROBABILITY = 0.1
# Excerpts are a multiple of this many frames long, so that several share a batch.
_STEP = 4
# A line is read whole if its excerpts would come to this share of it.
_WHOLE_SHARE = 0.7
Span = tuple[int, int]
# Prepared crops, (height, width, 3) uint8, to their probabilities, (frames, classes).
Network = Callable[[Sequence[np.ndarray]], list[np.ndarray]]


@dataclass(frozen=True)
class FirstPass:
    """`symbols` are those of both networks. A word with more than `max_doubt` is read again."""

    small: Network
    large: Network
    symbols: Sequence[str]
    max_doubt: float

    def __call__(self, images: Sequence[np.ndarray]) -> list[np.ndarray]:
        """The probabilities of a page's prepared lines.

        In handwriting or worn print the small network is wrong even where it is sure, so such a
        page goes to the large one whole.
        """
        step = max(1, sum(image.shape[1] for image in images) // SAMPLE_WIDTH)
        in_sample = np.arange(len(images)) % step == 0
        sample = self.small(list(compress(images, in_sample)))
        if not is_clean(sample):
            return self.large(images)
        own = iter(self.small(list(compress(images, ~in_sample)))), iter(sample)
        return self._spliced(images, [next(own[each]) for each in in_sample.tolist()])

    def _spliced(self, images: Sequence[np.ndarray], lines: list[np.ndarray]) -> list[np.ndarray]:
        space, wanted, pictures = self.symbols.index(" ") + 1, [], []
        marks = mark_classes(self.symbols)
        digits = [label for label, symbol in enumerate(self.symbols, 1) if symbol.isdecimal()]
        for image, frames in zip(images, lines, strict=True):
            doubted = doubts_with_marks(frames, marks) > self.max_doubt
            # Only the type around them tells 80 from ৪০, so a doubtful digit needs its whole line.
            doubted |= (frames[doubted][:, digits] > DIGIT_PROBABILITY).any()
            words = _doubtful_words(doubted, frames[:, space])
            stride = image.shape[1] // len(frames)
            for (left, right), taken in _excerpts(words, len(frames)):
                pictures.append(image[:, stride * left : stride * right])
                wanted.append((frames, left, *taken))
        for (frames, left, start, stop), own in zip(wanted, self.large(pictures), strict=True):
            frames[start:stop] = own[start - left : stop - left]
        return lines


def is_worth_trying(images: Sequence[np.ndarray]) -> bool:
    """A few lines are too few to judge the print by, and take little time anyway."""
    return sum(image.shape[1] for image in images) >= 2 * SAMPLE_WIDTH


def is_clean(lines: Sequence[np.ndarray]) -> bool:
    """Whether the small network's frames for some of a page's lines show clean print."""
    frames = np.concatenate(lines)
    symbols = np.count_nonzero(frames.argmax(1) != BLANK)
    doubted = np.count_nonzero(frame_doubts(frames) > CLEAN_DOUBT)
    return bool(doubted <= MAX_UNCLEAN_SHARE * symbols)


def mark_classes(symbols: Sequence[str]) -> list[int]:
    return [label for label, symbol in enumerate(symbols, 1) if symbol in SMALL_MARKS]


def doubts_with_marks(frames: np.ndarray, marks: Sequence[int]) -> np.ndarray:
    """The doubt of each of the small network's frames. `marks` are the classes of small marks."""
    chances = frames[:, marks].max(1, initial=0)
    # A mark that it says may also stand a frame sooner or later.
    is_said = np.convolve(chances > 0.5, (1, 1, 1))[1:-1] > 0
    return np.maximum(frame_doubts(frames), MARK_WEIGHT * chances * ~is_said)


def _doubtful_words(doubted: np.ndarray, spaces: np.ndarray) -> list[Span]:
    """The frames from one sure space to the next, wherever one of them is `doubted`."""
    if not doubted.any():
        return []
    spaces = np.flatnonzero((spaces > 0.5) & ~doubted)
    edges = [-1, *spaces.tolist(), len(doubted)]
    words = np.unique(spaces.searchsorted(np.flatnonzero(doubted))).tolist()
    return [(edges[word] + 1, edges[word + 1]) for word in words]


def _excerpts(words: Sequence[Span], length: int) -> list[tuple[Span, Span]]:
    """What the large recognizer sees of a line, each with the part that is taken from it."""
    runs: list[Span] = []
    for start, stop in words:
        if runs and start - runs[-1][1] < 2 * CONTEXT:
            start = runs.pop()[0]
        runs.append((start, stop))
    seen = []
    for start, stop in runs:
        left, right = max(0, start - CONTEXT), min(length, stop + CONTEXT)
        size = min(length, right - left + (left - right) % _STEP)
        left = min(left, length - size)
        seen.append((left, left + size))
    if sum(right - left for left, right in seen) > _WHOLE_SHARE * length:
        return [((0, length), (0, length))]
    return list(zip(seen, runs, strict=True))
