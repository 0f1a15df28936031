"""What each network can learn from a set, and its held-out split."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dafnet.datasets import Sample, split
from dafnet.datasets.folder import report_left_out
from dafnet.datasets.scripts import script_of_letters
from dafnet.errors import DataError
from dafnet.text.alphabet import foreign_symbol
from dafnet.training.data.real_crops import labels_of

NEEDS = {
    "reader": "words or lines with their text",
    "script": "words with their script or text",
    "binarizer": "masks or word polygons",
    "layout": "pages with regions",
}
# Their crops are held in memory, and a short run would not get round to more.
MAX_PICTURES = 20_000
MAX_HELD_OUT = 1000
# A text with more characters for each line height of width must be that of a whole page.
_MAX_CHARACTERS_PER_HEIGHT = 8


def teaches(kind: str, sample: Sample) -> bool:
    if kind == "layout":
        return any(region.kind != "ignore" for region in sample.regions or ())
    if kind == "binarizer":
        return bool(sample.mask) or any(not (w.ignore or w.line) for w in sample.words or ())
    return any(part.text if kind == "reader" else part.script for part in labels_of([sample]))


def with_scripts(sample: Sample) -> Sample:
    """Each single word without a script gets that of its letters."""

    def named(part: Any) -> Any:
        single = part.text and " " not in part.text and not part.script
        return replace(part, script=script_of_letters(part.text)) if single else part

    return replace(named(sample), words=sample.words and tuple(map(named, sample.words)))


def loadable(samples: Sequence[Sample]) -> list[Sample]:
    """Loads each picture, so that a damaged one stops the run before the training and not in it."""
    kept, pages = [], []
    for sample in samples:
        height, width = sample.load_image().shape[:2]
        if sample.words is None and len(sample.text or "") > _MAX_CHARACTERS_PER_HEIGHT * (
            width / height + 1
        ):
            pages.append(sample.image)
            sample = replace(sample, text=None)
        kept.append(sample)
    report_left_out("texts of whole pages, which need the boxes of their lines", pages)
    return kept


def hold_out(
    set_name: str, samples: Sequence[Sample], share: float, seed: int
) -> tuple[list[Sample], list[Sample]]:
    """The training and held-out splits, which share no picture."""
    pictures: dict[object, list[Sample]] = defaultdict(list)
    for sample in samples:
        pictures[sample.image, sample.page, sample.key].append(sample)
    if share and len(pictures) < 2:
        raise DataError(
            f"{set_name}: only one picture has labels, so none can be kept out to measure on; "
            "label a second one, or train without measuring by --holdout 0"
        )
    count = min(max(1, round(share * len(pictures))), len(pictures) - 1, MAX_HELD_OUT)
    firsts = [group[0] for group in pictures.values()]
    training, held_out = (
        [sample for first in part for sample in pictures[first.image, first.page, first.key]]
        for part in split(firsts, count / len(pictures) if share else 0, seed)
    )
    return training, held_out


def wider_settings(
    kind: str, settings: dict[str, Any], samples: Sequence[Sample]
) -> dict[str, Any]:
    """A network's settings, with the characters or scripts of the labels added."""
    parts = list(labels_of(samples))
    if kind == "script":
        scripts = sorted({part.script for part in parts if part.script} - set(settings["classes"]))
        return settings | {"classes": [*settings["classes"], *scripts]}
    if kind != "reader":
        return settings

    def is_read(script: str | None) -> bool:
        return script is None or foreign_symbol(script) not in settings["symbols"]

    words = {w for part in parts if is_read(part.script) for w in (part.text or "").split()}
    read = (word for word in sorted(words) if all(is_read(script_of_letters(c)) for c in word))
    return settings | {"extra_characters": " ".join(read)}
