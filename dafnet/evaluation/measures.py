"""Comparing one result with its ground truth. docs/evaluation.md defines each measure."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dafnet.datasets.masks import MASK_TEXT, MASK_UNSCORED
from dafnet.datasets.samples import WordLabel
from dafnet.datasets.scripts import script_of_letters
from dafnet.evaluation.cases import Case
from dafnet.evaluation.documents import measure_document
from dafnet.evaluation.faults import Cause, Fault, described, reading_fault, word_faults
from dafnet.evaluation.matching import Matching
from dafnet.evaluation.regions import measure_regions
from dafnet.evaluation.spelling import bare_words, character_errors, same_letters
from dafnet.evaluation.tally import Tally, f_measure
from dafnet.imaging.geometry import fill_polygon
from dafnet.results import Page, Word
from dafnet.text.alphabet import NOT_TEXT

# A picture whose own F is below this is listed among the faults.
POOR_MASK_F = 0.8


def measure(case: Case, page: Page) -> tuple[Tally, list[Fault]]:
    tally, faults = Tally(images=1), []
    if case.mask is not None:
        faults += _measure_mask(case, case.mask, page, tally)
    if case.words is not None:
        faults += _measure_words(case.words, page.words, tally)
    if case.script is not None or case.text is not None:
        faults += _measure_item(case, page, tally)
    if case.blocks is not None:
        measure_document(case.text, case.blocks, page, tally)
    if case.regions is not None:
        faults += measure_regions(case.regions, page, tally)
    if wanted := Counter(bare_words(case.contains)):
        shared = wanted & Counter(bare_words(page.text))
        tally.add_ratio("contained", shared.total(), wanted.total())
    return tally, faults


def count_pixels(truth: np.ndarray, ink: np.ndarray) -> tuple[int, int, int]:
    """True positives, scored pixels that are marked as text, and true text pixels (Eqs. 4, 5)."""
    text = truth == MASK_TEXT
    hits, marked = np.count_nonzero(ink & text), np.count_nonzero(ink & (truth != MASK_UNSCORED))
    return int(hits), int(marked), int(np.count_nonzero(text))


def _measure_mask(case: Case, truth: np.ndarray, page: Page, tally: Tally) -> list[Fault]:
    # Scores against strokes and against filled polygons must never be taken for each other.
    name = "filled_mask" if case.filled else "mask"
    ink = np.zeros(truth.shape, bool) if page.mask is None else page.mask < MASK_UNSCORED
    hits, found, wanted = count_pixels(truth, ink)
    score = f_measure(hits, found, wanted)
    tally.add_retrieval(name, hits, found, wanted)
    if wanted:
        tally.add_ratio(f"{name}_f_per_image", score)
    if case.filled and case.words is not None:
        regions = np.zeros(truth.shape, np.uint8)
        for word in page.words:
            fill_polygon(regions, np.array(word.polygon), 1)
        tally.add_retrieval("filled_words", *count_pixels(truth, regions > 0))
    if score >= POOR_MASK_F or not found + wanted:
        return []
    result = f"precision {hits / max(found, 1):.2f}, recall {hits / max(wanted, 1):.2f}"
    return [Fault(Cause.POOR_MASK, 1 - score, result=result, ink=np.packbits(ink))]


def _measure_words(
    labelled: Sequence[WordLabel], found: Sequence[Word], tally: Tally
) -> list[Fault]:
    matching = Matching(labelled, found)
    if not labelled:
        tally.add_ratio("false_words_per_image", len(found))
    elif matching.wanted or not any(word.line for word in labelled):
        tally.add_retrieval("box", len(matching.pairs), len(matching.counted), len(matching.wanted))
    for row, column in matching.pairs.items():
        if script := labelled[row].script:
            tally.confusion[script, found[column].script] += 1
    # Each found word can match one labelled word only.
    unclaimed = [Counter(bare_words(word.text)) for word in found]
    for row, word in enumerate(labelled):
        near = [unclaimed[column] for column in matching.near(row)]
        for spelling in bare_words(word.text):
            holder = next((each for each in near if each[spelling]), None)
            if holder is not None:
                holder[spelling] -= 1
            tally.add_ratio("read", holder is not None)
            # A line may mix scripts, so each of its words counts for that of its letters.
            script = word.script or (script_of_letters(spelling) if word.line else None)
            if script or not word.line:
                tally.add_ratio(f"read_{script}", holder is not None)
    return list(word_faults(labelled, found, matching))


def _measure_item(case: Case, page: Page, tally: Tally) -> list[Fault]:
    """A picture whose script or text is labelled as a whole."""
    first = page.words[0] if page.words else None
    predicted = first.script if first else NOT_TEXT
    if case.script is not None:
        tally.add_ratio(f"script_{case.script}", predicted == case.script)
        tally.confusion[case.script, predicted] += 1
    if case.text is not None:
        kind = f"_{case.script}" if case.script else ""
        right, errors = same_letters(case.text, page.text), character_errors(case.text, page.text)
        for name in ("word_accuracy", f"exact{kind}"):
            tally.add_ratio(name, right)
        for name in ("character_error_rate", f"cer{kind}"):
            tally.add_ratio(name, *errors)
        if " " in case.text:
            wanted = Counter(bare_words(case.text))
            shared = wanted & Counter(bare_words(page.text))
            tally.add_ratio("words_in_text", shared.total(), wanted.total())
    truth = described(case.script, case.text)
    if first is None:
        has_text = case.text or case.script not in (None, NOT_TEXT)
        return [Fault(Cause.MISSED, case.image.size / 3, truth=truth)] if has_text else []
    read = page.text if page.text or case.script is None else None
    wrong = reading_fault(case.script, case.text, predicted, read, first.script_confidence)
    return [Fault(*wrong, truth=truth, result=described(predicted, page.text))] if wrong else []
