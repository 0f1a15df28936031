"""Self-training: the words that the recognizer and a word list agree on become a labelled set."""

import json
import unicodedata
from collections.abc import Container, Iterator, Sequence
from pathlib import Path

import cv2
import numpy as np

from dafnet.datasets import Sample
from dafnet.detection.binarizer import Binarizer
from dafnet.detection.multiscale import detect
from dafnet.imaging.crops import as_quad, straighten
from dafnet.imaging.geometry import frame_of, height_of
from dafnet.recognition.models import RecognitionModel, ScriptClassifier
from dafnet.recognition.words import RecognizedRegion, Recognizer
from dafnet.runtime.models import ModelStore
from dafnet.system.atomic import write_whole
from dafnet.text.alphabet import READ_SCRIPTS, script_of

# The probability of a candidate in the word list is multiplied by this.
KNOWN_ODDS = 30
# It then needs this share of the total, and at least this probability before the boost.
MIN_SHARE, MIN_PROBABILITY = 0.75, 0.04
# Short words often match the list by accident, so they need a higher probability.
MAX_SHORT_LENGTH, MIN_SHORT_PROBABILITY = 3, 0.5
# Words less high than this many pixels are left out.
MIN_HEIGHT = 12
_CROP_HEIGHT = 56


def agreed_text(choices: dict[str, float], known: Container[str]) -> str | None:
    """The one known word among a reading's choices that is likely enough, if there is one."""
    listed = {text: p for text, p in choices.items() if _lookup_key(text) in known}
    if not listed:
        return None
    text = max(listed, key=listed.__getitem__)
    total = sum(listed.values())
    same = sum(p for other, p in listed.items() if _lookup_key(other) == _lookup_key(text))
    share = KNOWN_ODDS * same / (KNOWN_ODDS * total + max(0, 1 - total))
    min_probability = (
        MIN_SHORT_PROBABILITY if len(_lookup_key(text)) <= MAX_SHORT_LENGTH else MIN_PROBABILITY
    )
    return text if share >= MIN_SHARE and same >= min_probability else None


def _lookup_key(text: str) -> str:
    marks = "".join(c for c in text if unicodedata.category(c)[0] == "P")
    return text.strip(marks).lower()


def write_pseudo_labels(
    store: ModelStore, samples: Sequence[Sample], words: Sequence[str], out: Path
) -> tuple[int, int]:
    """Write crops and `labels.jsonl`; return how many words were kept, and how many were read."""
    known = set(map(_lookup_key, words)) - {""}
    (out / "images").mkdir(parents=True, exist_ok=True)
    rows: list[dict[str, str | None]] = []
    count = 0
    for image, word, script in _unread_words(store, samples):
        count += 1
        text = agreed_text(word.reading.choices, known)
        own = next(filter(None, map(script_of, text or "")), None)
        if own and script in (own, None):
            name = f"images/{len(rows):06}.png"
            crop = straighten(image, word.window, _CROP_HEIGHT)[..., ::-1]
            write_whole(out / name, cv2.imencode(".png", crop)[1].tobytes())
            rows.append({"image": name, "script": own, "text": text})
    lines = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)
    write_whole(out / "labels.jsonl", lines.encode())
    return len(rows), count


def needs_reading(sample: Sample) -> bool:
    """Whether it may hold words whose text is not labelled."""
    parts = [sample] if sample.words is None else [w for w in sample.words if not w.ignore]
    is_readable = sample.script in (None, *READ_SCRIPTS)
    return is_readable and sample.text is None and any(not part.text for part in parts)


def _unread_words(
    store: ModelStore, samples: Sequence[Sample]
) -> Iterator[tuple[np.ndarray, RecognizedRegion, str | None]]:
    """Each word whose text is not labelled, with its picture and its labelled script."""
    binarizer = Binarizer(store.load("binarizer"))
    model = RecognitionModel(store.load("reader"), store.letters())
    recognize = Recognizer(model, ScriptClassifier(store.load("script")))
    readable = {None, *model.decoder.read}
    for sample in samples:
        if sample.text is not None or sample.script not in readable:
            continue
        image = sample.load_image()
        regions: list[tuple[np.ndarray, str | None]]
        if sample.script:
            regions = [(frame_of(image), sample.script)]
        elif sample.words is None:
            regions = [(each.quad, None) for each in detect(binarizer, image, strokes=False).words]
        else:
            wanted = (w for w in sample.words if not (w.ignore or w.text) and w.script in readable)
            regions = [(as_quad(word.polygon), word.script) for word in wanted]
        regions = [region for region in regions if height_of(region[0]) >= MIN_HEIGHT]
        read = recognize(image, [quad for quad, _ in regions], bool(sample.script))
        for word, (_, script) in zip(read, regions, strict=True):
            yield image, word, script
