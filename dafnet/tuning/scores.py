"""The scores before and after tuning, and what they mean."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dafnet.datasets import Sample
from dafnet.evaluation import evaluate
from dafnet.evaluation.tally import Tally
from dafnet.ocr import OCR
from dafnet.runtime.cores import usable_cores
from dafnet.training.data.real_crops import labels_of

WORD_ERRORS = "word errors"
CHARACTER_ERRORS = "character errors, cut out"
SCRIPT_ERRORS = "script errors, cut out"
DETECTION_ERRORS = "word boxes, 1 - F"
MASK_ERRORS = "mask pixels, 1 - F"
FORGOTTEN = "word errors on rendered text"
LAYOUT_ERRORS = "layout errors"
ORDER_ERRORS = "regions out of order"
KIND_ERRORS = "regions of a wrong kind"
FIGURE_ERRORS = "figure area, 1 - F"
FORGOTTEN_LAYOUT = "layout errors, rendered pages"
# The measures by which each network is said to have gained. The first that the labels allow counts.
_GOALS = {
    "reader": (WORD_ERRORS, CHARACTER_ERRORS),
    "script": (SCRIPT_ERRORS,),
    "binarizer": (MASK_ERRORS, DETECTION_ERRORS),
    "layout": (LAYOUT_ERRORS, FIGURE_ERRORS),
}
# A gain of fewer standard errors than this may well be chance.
_MIN_STANDARD_ERRORS = 2
# Tally key for correct words among samples that are crops. Words on pages are counted end to end.
_OWN_PICTURES = "own_pictures"


@dataclass(frozen=True)
class Score:
    """A share of errors, so less is better, and the number of things that it was counted on."""

    errors: float
    count: int


Scores = dict[str, Score]


def score(
    models: Path | None,
    kinds: Sequence[str],
    held_out: Sequence[Sample],
    rendered: Sequence[Sample],
    rendered_pages: Sequence[Sample],
) -> Scores:
    """The errors that `dafnet infer --models` would make."""
    ocr = OCR(models=models, device="cpu", threads=1)
    for_layout = "layout" in kinds
    pictures = [s for s in held_out if s.words or s.mask or (for_layout and s.regions)]
    whole = _tally(ocr, pictures, "auto")
    crops = _crop_tally(ocr, held_out if set(kinds) - {"layout"} else [])
    scores = {WORD_ERRORS: _error_rate(whole, crops, names=("read", _OWN_PICTURES))}
    if "reader" in kinds:
        errors, length = crops.parts.get("character_error_rate", (0, 0))
        scores[CHARACTER_ERRORS] = Score(errors / max(length, 1), round(length))
    if "script" in kinds:
        total = crops.confusion.total()
        wrong = sum(n for (true, named), n in crops.confusion.items() if true != named)
        scores[SCRIPT_ERRORS] = Score(wrong / max(total, 1), total)
    if "binarizer" in kinds:
        scores |= {DETECTION_ERRORS: _f_error(whole, "box"), MASK_ERRORS: _f_error(whole, "mask")}
    if for_layout:
        scores |= _layout_scores(whole)
        scores[FORGOTTEN_LAYOUT] = _layout_scores(_tally(ocr, rendered_pages, "auto"))[
            LAYOUT_ERRORS
        ]
    if "reader" in kinds:
        scores[FORGOTTEN] = _error_rate(_crop_tally(ocr, rendered), names=("word_accuracy",))
    return {name: each for name, each in scores.items() if each.count}


def table(before: Scores, after: Scores) -> str:
    rows = [f"{'':30}{'before':>8}{'after':>8}{'of':>12}"]
    for name, old in before.items():
        rows.append(f"{name:30}{old.errors:8.1%}{after[name].errors:8.1%}{old.count:12,}")
    return "\n".join(rows)


def goal(kind: str, scores: Scores) -> str | None:
    return next((name for name in _GOALS[kind] if name in scores), None)


def verdict(kind: str, before: Scores, after: Scores) -> str:
    if (name := goal(kind, before)) is None:
        return f"The {kind} was not measured: no picture with labels for it was kept out."
    old, new = before[name], after[name]
    figures = f"{name}: {old.errors:.1%} before, {new.errors:.1%} after"
    if new.errors >= old.errors:
        return f"Nothing was gained for the {kind} ({figures})."
    mean = min(1, (old.errors + new.errors) / 2)
    clear = (
        old.errors - new.errors > _MIN_STANDARD_ERRORS * (2 * mean * (1 - mean) / old.count) ** 0.5
    )
    doubt = "" if clear else f" Counted on only {old.count}, that may be chance."
    return f"The {kind} gained ({figures}).{doubt}"


def _tally(ocr: OCR, samples: Sequence[Sample], mode: str, by_word: bool = False) -> Tally:
    if not samples:
        return Tally()
    return evaluate(samples, ocr, mode, by_word=by_word, workers=usable_cores()).tally


def _crop_tally(ocr: OCR, samples: Sequence[Sample]) -> Tally:
    """Each labelled word or line alone, whether it is a picture or a region of one."""
    bare = [replace(sample, mask=None) for sample in samples if any(labels_of([sample]))]
    tally = _tally(ocr, [s for s in bare if s.words], "word", by_word=True)
    crops = [sample for sample in bare if not sample.words]
    words = _tally(ocr, [s for s in crops if " " not in (s.text or "")], "word")
    lines = _tally(ocr, [s for s in crops if " " in (s.text or "")], "line")
    for part, name in ((words, "word_accuracy"), (lines, "words_in_text")):
        tally.merge(part)
        tally.add_ratio(_OWN_PICTURES, *part.parts.get(name, (0, 0)))
    return tally


def _layout_scores(tally: Tally) -> Scores:
    kinds = [name for name in tally.parts if name.startswith("kind_")]
    return {
        LAYOUT_ERRORS: _error_rate(tally, names=("order", *kinds)),
        ORDER_ERRORS: _error_rate(tally, names=("order",)),
        KIND_ERRORS: _error_rate(tally, names=kinds),
        FIGURE_ERRORS: _f_error(tally, "figure"),
    }


def _error_rate(*tallies: Tally, names: Sequence[str]) -> Score:
    pairs = [tally.parts[name] for tally in tallies for name in names if name in tally.parts]
    right, count = (sum(pair[n] for pair in pairs) for n in (0, 1))
    return Score(1 - right / max(count, 1), round(count))


def _f_error(tally: Tally, name: str) -> Score:
    wanted = tally.parts.get(name, (0, 0, 0))[2]
    return Score(1 - tally.scores().get(f"{name}_f", 0), round(wanted))
