"""Bold words: their strokes are wider than the page's usual ones, for the size of their type."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dafnet.layout.analysis import Analysis, TextLine

# Strokes this many times as wide as the usual ones are bold. Where widths scatter, as a pen's do,
# they must also be so many deviations wider.
MIN_WIDTH_RATIO, MIN_DEVIATIONS = 1.17, 3.5
# A script with fewer words on the page is held against all words.
MIN_WORDS = 8
# Stroke widths grow with this power of the type's size, as blur widens the thin ones most.
GROWTH = 0.8
# What a change of weight within a line costs, in words that are plainly of the other weight.
CHANGE_COST = 0.6


def mark_bold(page: Analysis, lines: Sequence[TextLine]) -> list[TextLine]:
    """The measured lines, with `bold` in the style of their bold words."""
    words = [word for line in lines for word in line.words]
    letters = np.array([sum(map(str.isalnum, word.text or "")) for word in words])
    measured = (letters > 1) & np.array(["struck" not in word.style for word in words], bool)
    if measured.sum() < MIN_WORDS:
        return list(lines)
    counts = [len(line.words) for line in lines]
    boxes = page.dewarping.boxes(np.array([word.quad for word in words]))[0]
    sizes = np.repeat([line.phrase.size for line in lines], counts)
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
    limit = max(np.log(MIN_WIDTH_RATIO), MIN_DEVIATIONS * deviation)
    evidence = ((excess / limit - 1) * 2).clip(-1, 1) * np.minimum(letters / 3, 1) * measured
    marked = []
    for line, own in zip(lines, np.split(evidence, np.cumsum(counts)[:-1]), strict=True):
        pairs = zip(line.words, _bold_runs(own.tolist()), strict=True)
        styled = (
            replace(word, style=("bold", *word.style)) if bold else word for word, bold in pairs
        )
        marked.append(replace(line, words=tuple(styled)))
    return marked


def _usual(weights: np.ndarray) -> float:
    """Below the median, as half of a form's words may be bold."""
    return float(np.quantile(weights, 0.4))


def _bold_runs(evidence: Sequence[float]) -> list[bool]:
    """Which of a line's words are bold, by Viterbi over each one's evidence from -1 to 1."""
    plain: tuple[float, list[bool]] = (0.0, [])
    bold: tuple[float, list[bool]] = (-CHANGE_COST / 2, [])
    for each in evidence:
        to_plain = max(plain, (bold[0] - CHANGE_COST / 2, bold[1]))
        to_bold = max(bold, (plain[0] - CHANGE_COST / 2, plain[1]))
        plain = to_plain[0], [*to_plain[1], False]
        bold = to_bold[0] + each, [*to_bold[1], True]
    return max(plain, bold)[1]
