"""Bold words: their strokes are wider than the page's usual ones, for the size of their type."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.layout.analysis import Analysis
from dafnet.layout.phrases import Phrase
from dafnet.pipeline.phrases import PhraseReading

# Strokes this many times as wide as the usual ones are bold. Where widths scatter, as a pen's do,
# they must also be so many deviations wider.
BOLDER, DEVIATIONS = 1.17, 3.5
# A script with fewer words on the page is held against all words.
MIN_WORDS = 8
# Stroke widths grow with this power of the type's size, as blur widens the thin ones most.
GROWTH = 0.8
# What a change of weight within a line costs, in words that are plainly of the other weight.
CHANGE = 0.6


def with_bold(
    page: Analysis, read: Sequence[PhraseReading], phrases: Sequence[Phrase]
) -> list[PhraseReading]:
    """The phrases with `bold` in the style of their bold words."""
    words = [word for each in read for word in each.words]
    letters = np.array([sum(map(str.isalnum, word.text or "")) for word in words])
    measured = (letters > 1) & np.array(["struck" not in word.style for word in words], bool)
    if measured.sum() < MIN_WORDS:
        return list(read)
    counts = [len(each.words) for each in read]
    boxes = page.dewarping.boxes(np.array([word.quad for word in words]))[0]
    sizes = np.repeat([phrase.size for phrase in phrases], counts)
    # The boxes of one size of type differ by a sixth, with the letters that a line happens to have.
    sizes = np.maximum(1, sizes / 1.17)
    boxes[:, 3] -= 0.15 * (boxes[:, 3] - boxes[:, 1])  # An underline is no stroke.
    widths = np.array([page.ink.stroke_width(tuple(box)) for box in boxes.tolist()])
    weights = np.log(widths.clip(1e-3)) - GROWTH * np.log(sizes)
    kinds = np.array([word.script for word in words])
    usual = np.full(len(words), _usual(weights[measured]))
    for own in (kinds == kind for kind in set(kinds.tolist())):
        if (own & measured).sum() >= MIN_WORDS:
            usual[own] = _usual(weights[own & measured])
    excess = weights - usual
    deviation = 1.48 * np.median(np.abs(excess[measured]))
    limit = max(np.log(BOLDER), DEVIATIONS * deviation)
    evidence = ((excess / limit - 1) * 2).clip(-1, 1) * np.minimum(letters / 3, 1) * measured
    return [
        PhraseReading(
            each.places,
            [
                replace(word, style=("bold", *word.style)) if bold else word
                for word, bold in zip(each.words, _runs(own.tolist()), strict=True)
            ],
        )
        for each, own in zip(read, np.split(evidence, np.cumsum(counts)[:-1]), strict=True)
    ]


def _usual(weights: np.ndarray) -> float:
    """Below the median, as half of a form's words may be bold."""
    return float(np.quantile(weights, 0.4))


def _runs(evidence: Sequence[float]) -> list[bool]:
    """The weights of a line's words that fit the evidence for bold best (Viterbi)."""
    plain: tuple[float, list[bool]] = (0.0, [])
    bold: tuple[float, list[bool]] = (-CHANGE / 2, [])
    for each in evidence:
        to_plain = max(plain, (bold[0] - CHANGE / 2, bold[1]))
        to_bold = max(bold, (plain[0] - CHANGE / 2, plain[1]))
        plain = to_plain[0], [*to_plain[1], False]
        bold = to_bold[0] + each, [*to_bold[1], True]
    return max(plain, bold)[1]
