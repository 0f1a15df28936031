"""Single errors, each with its cause."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import cv2
import numpy as np

from dafnet.datasets import WordLabel
from dafnet.evaluation.matching import MIN_OVERLAP, Matching
from dafnet.evaluation.spelling import character_errors, same_letters
from dafnet.results import Word

# A found word that overlaps a labelled one by less than this share is unrelated to it.
_MIN_TOUCH = 0.1


class Cause(StrEnum):
    MISSED = "missed"
    SPLIT = "split"
    MERGED = "merged"
    MISPLACED = "misplaced"
    FALSE_WORD = "false word"
    WRONG_SCRIPT = "wrong script"
    MISREAD = "misread"
    POOR_MASK = "poor mask"
    OUT_OF_ORDER = "out of order"
    WRONG_KIND = "wrong kind"


@dataclass(frozen=True, eq=False)
class Fault:
    """One error. Among those of one cause, a higher `severity` is worse.

    `labelled` and `found` are the words or regions concerned; with neither, the whole picture.
    `ink` is the method's mask as `np.packbits` gives it.
    """

    cause: Cause
    severity: float
    labelled: tuple[WordLabel, ...] = ()
    found: tuple[Word, ...] = ()
    truth: str = ""
    result: str = ""
    ink: np.ndarray | None = None


def reading_fault(
    script: str | None, text: str | None, named: str, read: str | None, confidence: float
) -> tuple[Cause, float] | None:
    """The cause and severity, if a word was found but its script or its text is wrong."""
    if script is not None and named != script:
        return Cause.WRONG_SCRIPT, confidence
    # A script that is identified but not recognized has no text, which is not a misreading.
    if text is not None and read is not None and not same_letters(text, read):
        errors, length = character_errors(text, read)
        return Cause.MISREAD, errors / max(length, 1)
    return None


def described(script: str | None, text: str | None) -> str:
    return " ".join(filter(None, (text, script and f"({script})")))


def word_faults(
    labelled: Sequence[WordLabel], found: Sequence[Word], matching: Matching
) -> Iterator[Fault]:
    """At most one fault for each labelled word, and one for each false positive."""

    def fault(cause: Cause, severity: float, rows: Sequence[int], columns: Sequence[int]) -> Fault:
        truths, results = tuple(labelled[n] for n in rows), tuple(found[n] for n in columns)
        truth = " | ".join(described(word.script, word.text) for word in truths)
        result = " | ".join(described(word.script, word.text) for word in results)
        return Fault(cause, severity, truths, results, truth, result)

    touching = np.maximum(matching.of_labelled, matching.of_found) >= _MIN_TOUCH
    held = {
        column: [n for n in matching.wanted if matching.of_labelled[n, column] >= MIN_OVERLAP]
        for column in matching.counted
    }
    merged: set[int] = set()
    for column, rows in held.items():
        if len(rows) > 1 and not set(rows) <= matching.pairs.keys():
            merged.update(rows)
            yield fault(Cause.MERGED, len(rows), rows, [column])
    for row in (n for n in matching.wanted if n not in merged):
        truth = labelled[row]
        pieces = [n for n in matching.counted if matching.of_found[row, n] >= MIN_OVERLAP]
        alone = [n for n in pieces if n not in matching.pairs.values()]
        around = [n for n in matching.counted if touching[row, n]]
        stray = [n for n in around if n not in matching.pairs.values()]
        if len(pieces) > 1 and alone:
            # Some sets label whole phrases; splitting those at their spaces is the least fault.
            yield fault(Cause.SPLIT, len(pieces) - (truth.text or "").count(" "), [row], pieces)
        elif row in matching.pairs:
            word = found[matching.pairs[row]]
            labels = truth.script, truth.text
            if wrong := reading_fault(*labels, word.script, word.text, word.script_confidence):
                yield fault(*wrong, [row], [matching.pairs[row]])
        elif stray:
            yield fault(Cause.MISPLACED, 1 - matching.iou[row, stray].max(), [row], stray)
        else:
            yield fault(Cause.MISSED, cv2.contourArea(truth.polygon), [row], [])
    for column in matching.counted:
        if not touching[matching.wanted, column].any():
            yield fault(Cause.FALSE_WORD, found[column].confidence or 0, [], [column])
