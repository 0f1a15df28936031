"""Cut real Bangla words into syllables, and join those into other words (StackMix).

python checkpoints/splice_words.py hand|lettering COUNT TEXTS OUT SET...

Some thousands of words are soon learnt by heart, and rare conjuncts are few among them. The new
words come from the folder TEXTS and the word lists. `hand` is for dark writing on paper, and
`lettering` for covers and signs.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import cv2
import numpy as np
import torch
from PIL import Image
from torch.nn import functional

from dafnet.datasets import read_set
from dafnet.detection.binarizer import Binarizer
from dafnet.imaging.crops import resize
from dafnet.recognition.models import RecognitionModel
from dafnet.runtime.models import ModelStore
from dafnet.synthesis.effects import painting
from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.effects.distortion import reweight
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus
from dafnet.text.alphabet import Alphabet
from dafnet.training.data.real_crops import real_crops

# Pixels: a word's canvas, the height of the middle 70% of its ink, and the words that are written.
HEIGHT, BODY, WRITTEN_HEIGHT = 96, 24, 48
# What a seam pays for a step to the side, where a pixel of ink costs 1.
SIDESTEP = 0.12
# A cut is kept if the recognizer reads its two sides at a loss of at most so many nats.
MAX_LOSS = 2.0
MAX_SYLLABLES = 3
# A word that has a rare syllable is likelier to be written, down to this many examples.
RARE = 25
# Pages are read a phrase at a time, and the labelled handwriting is single words.
PHRASE_SHARE = 0.2
_SYLLABLE = re.compile(".(?:\u200d?্.|[ঁ়া-্])*")
_BANGLA_WORD = re.compile("[ঁ-ৎ]{2,}[।,]?")


@dataclass(frozen=True)
class Piece:
    """`ink` is (HEIGHT, width) uint8. The next piece starts `advance` pixels after `start`."""

    ink: np.ndarray
    start: int
    advance: int
    is_first: bool
    is_last: bool
    pen_width: float

    def misfit(self, is_first: bool, is_last: bool, pen_width: float) -> float:
        """The lead-in and the last flourish of a word do not belong inside another."""
        ends = (self.is_first > is_first) + (self.is_last > is_last)
        return ends + 3 * abs(np.log(self.pen_width / pen_width))


def syllables(text: str) -> list[str]:
    return _SYLLABLE.findall(text)


def pen_ink(image: np.ndarray) -> np.ndarray:
    """From 0 to 1."""
    grey = image.min(2).astype(np.float32)
    dark, paper = np.percentile(grey, (3, 60))
    return np.clip(1.2 * (paper - grey) / max(paper - dark, 1) - 0.2, 0, 1)


def upright(ink: np.ndarray) -> np.ndarray:
    """Without its slant, at the standard size, in the middle of HEIGHT rows of uint8."""
    shares = ink.sum(1).cumsum()
    top, bottom = np.searchsorted(shares, shares[-1] * np.array([0.15, 0.85]))
    scale = BODY / max(bottom - top, 4)
    size, middle = (round(scale * ink.shape[1]) + HEIGHT, HEIGHT), scale * (top + bottom) / 2
    shears = (
        [[scale, slant * scale, HEIGHT / 2 - slant * middle], [0, scale, HEIGHT / 2 - middle]]
        for slant in np.linspace(-0.45, 0.75, 9)
    )
    sheared = (cv2.warpAffine(ink, np.array(each), size) for each in shears)
    best = max(sheared, key=lambda each: float(np.square(each.sum(0)).sum()))
    left, _, width, _ = cv2.boundingRect((best > 0.3).astype(np.uint8))
    return (255 * best[:, max(0, left - 2) : left + width + 2]).astype(np.uint8)


def seams(ink: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Paths from top to bottom through the least ink, as (n, HEIGHT) columns, and their costs."""
    columns, halves, costs = np.arange(ink.shape[1]), [], np.zeros(ink.shape[1])
    for rows in (ink[: HEIGHT // 2], ink[: HEIGHT // 2 - 1 : -1]):
        cost, steps = np.zeros(len(columns)), []
        for row in rows:
            sides = np.concatenate([[np.inf], cost + SIDESTEP, [np.inf]])
            ways = np.stack([sides[:-2], cost, sides[2:]])
            steps.append(ways.argmin(0) - 1)
            cost = ways.min(0) + row / 255
        path = [columns]
        for step in steps[:0:-1]:
            path.append(path[-1] + step[path[-1]])
        halves.append(path)
        costs += cost
    best = np.flatnonzero(costs == cv2.erode(costs[None], np.ones((1, 7)))[0])
    best = best[np.diff(best, prepend=0) > 3]
    return np.column_stack(halves[0][::-1] + halves[1])[best], costs[best]


def between(ink: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    columns = np.arange(ink.shape[1])
    return ink * ((columns >= left[:, None]) & (columns < right[:, None]))


def trimmed(ink: np.ndarray) -> np.ndarray:
    left, top, width, height = cv2.boundingRect((ink > 80).astype(np.uint8))
    return np.pad(ink[top : top + height, left : left + width], 3)


class Cutter:
    """Cuts a word at the seams at which the recognizer reads both sides."""

    def __init__(self, store: ModelStore) -> None:
        model = store.load("reader")
        self._read, self._alphabet = RecognitionModel(model), Alphabet(model.settings["symbols"])

    def __call__(self, ink: np.ndarray, parts: Sequence[str]) -> Iterator[tuple[str, Piece]]:
        cuts = self._cuts(ink, parts)
        outline = np.abs(np.diff(ink / 255, axis=0)).sum() + np.abs(np.diff(ink / 255)).sum()
        pen_width = 2 * (ink.sum() / 255 + 1) / (outline + 1)
        for first, last in combinations(sorted(cuts), 2):
            start, end = cuts[first][HEIGHT // 2], cuts[last][HEIGHT // 2]
            if last - first <= min(MAX_SYLLABLES, len(parts) - 1) and end > start:
                left, right = cuts[first].min(), cuts[last].max()
                own = between(ink, cuts[first], cuts[last])[:, left:right].copy()
                ends = first == 0, last == len(parts)
                piece = Piece(own, start - left, end - start, *ends, pen_width)
                yield "".join(parts[first:last]), piece

    def _cuts(self, ink: np.ndarray, parts: Sequence[str]) -> dict[int, np.ndarray]:
        """Each seam, by the number of syllables to its left."""
        paths, costs = seams(ink)
        cuts = {0: np.zeros(HEIGHT, int), len(parts): np.full(HEIGHT, ink.shape[1])}
        lefts = self._frames([between(ink, cuts[0], path) for path in paths])
        rights = self._frames([between(ink, path, cuts[len(parts)]) for path in paths])
        for count in range(1, len(parts)):
            losses = [
                self._loss(left, parts[:count]) + self._loss(right, parts[count:])
                for left, right in zip(lefts, rights, strict=True)
            ]
            if min(losses, default=MAX_LOSS) < MAX_LOSS:
                cuts[count] = paths[np.argmin(losses + 0.1 * costs)]
        return cuts

    def _frames(self, inks: Sequence[np.ndarray]) -> list[np.ndarray]:
        return self._read([cv2.cvtColor(255 - trimmed(ink), cv2.COLOR_GRAY2RGB) for ink in inks])

    def _loss(self, frames: np.ndarray, parts: Sequence[str]) -> float:
        classes = torch.tensor(self._alphabet.encode(self._alphabet.drawn("".join(parts))))
        logs = torch.from_numpy(frames).clamp(1e-12).log()
        steps, length = torch.tensor(len(frames)), torch.tensor(len(classes))
        return functional.ctc_loss(logs, classes, steps, length, reduction="sum").item()


def spliced(words: Sequence[str], pieces: Mapping[str, list[Piece]], rng: Rng) -> np.ndarray:
    """The ink of some words, each of whose syllables has a piece."""
    placed, x = list[tuple[int, np.ndarray]](), HEIGHT
    pen_width = rng.choice(pieces[syllables(words[0])[0]]).pen_width
    for word in words:
        parts, start, drop = syllables(word), x, round(rng.gauss(0, 0.1 * BODY))
        while parts:
            runs = [n for n in range(1, len(parts) + 1) if "".join(parts[:n]) in pieces]
            length = rng.choice(runs)
            choices, parts = rng.choices(pieces["".join(parts[:length])], k=6), parts[length:]
            misfits = [each.misfit(x == start, not parts, pen_width) for each in choices]
            piece = choices[np.argmin(misfits)]
            placed.append((x - piece.start, np.roll(piece.ink, drop + rng.randint(-1, 1), 0)))
            x += piece.advance + rng.randint(-4, 0)
        x += round(rng.uniform(0.5, 1.4) * BODY)
    ink = np.zeros((HEIGHT, x + 2 * HEIGHT), np.uint8)
    for left, own in placed:
        window = ink[:, left : left + own.shape[1]]
        np.maximum(window, own[:, : window.shape[1]], out=window)
    return ink


def picture_of(ink: np.ndarray, is_hand: bool, rng: Rng) -> np.ndarray:
    slant = rng.gauss(-0.15, 0.25) if is_hand else rng.gauss(-0.03, 0.1)
    shear = np.array([[1, slant, -slant * HEIGHT / 2], [0, 1, 0]])
    ink = cv2.warpAffine(ink, shear, painting.size_of(ink))
    ink = trimmed(reweight(ink, rng) if rng.happens(0.25) else ink)
    ink = resize(ink, round(ink.shape[1] * WRITTEN_HEIGHT / len(ink)), WRITTEN_HEIGHT)
    if is_hand:
        return painting.print_on_paper(ink, rng)
    background = Backgrounds([]).surface(painting.size_of(ink), rng)
    return painting.paint_letters(background, ink, 0.8 * WRITTEN_HEIGHT, rng)


def pieces_of(sets: Sequence[Path], is_hand: bool) -> dict[str, list[Piece]]:
    store, pieces = ModelStore(None), defaultdict(list)
    cut, binarizer = Cutter(store), Binarizer(store.load("binarizer"))
    for crop in (crop for path in sets for crop in real_crops(read_set(path))):
        if not (crop.text and _BANGLA_WORD.fullmatch(crop.text)):
            continue
        if is_hand:
            ink = pen_ink(crop.plain())
        else:
            levels = binarizer.strokes(crop.plain(), WRITTEN_HEIGHT / len(crop.plain()))
            ink = np.clip((levels.astype(np.float32) - 100) / 56, 0, 1)
        for text, piece in cut(upright(ink), syllables(crop.text)):
            pieces[text].append(piece)
    return dict(pieces)


def write_set(
    pieces: Mapping[str, list[Piece]], is_hand: bool, count: int, texts: Path, out: Path
) -> None:
    corpus, rng, lines = Corpus([texts], ["*PaglaDashu*"]), Rng(out.name), list[str]()
    (out / "images").mkdir(parents=True)
    while len(lines) < count:
        words = corpus.phrase("bangla", 1, rng, 0.6)
        if is_hand and rng.happens(PHRASE_SHARE):
            words = corpus.passage("bangla", rng.randint(2, 3), rng) or words
        if not all(map(_BANGLA_WORD.fullmatch, words)):
            continue
        fewest = min(len(pieces.get(each, ())) for word in words for each in syllables(word))
        if fewest and rng.happens((RARE / fewest) ** 0.5):
            picture = picture_of(spliced(words, pieces, rng), is_hand, rng)
            name = f"images/{len(lines):06}.jpg"
            Image.fromarray(picture).save(out / name, quality=95)
            row = {"image": name, "script": "bangla", "text": " ".join(words)}
            lines.append(json.dumps(row, ensure_ascii=False) + "\n")
    (out / "labels.jsonl").write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 6 or sys.argv[1] not in ("hand", "lettering"):
        sys.exit(__doc__)
    kind, count, texts, out, *sets = sys.argv[1:]
    if not (found := pieces_of(list(map(Path, sets)), kind == "hand")):
        sys.exit(f"{', '.join(sets)}: no Bangla word could be cut")
    write_set(found, kind == "hand", int(count), Path(texts), Path(out))
