"""Label the words of pictures whose text is known, but not where it stands.

python checkpoints/match_titles.py SET OUT [MODELS]

The known text is a book cover's `contains` and `author`, or the `text` of a page's `regions`. Each
detected word gets the run of known words that its reading is nearest to, if one is near enough.
"""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rapidfuzz.distance import Levenshtein

from dafnet.datasets import Sample
from dafnet.detection.binarizer import Binarizer
from dafnet.detection.multiscale import detect
from dafnet.recognition.decoding import Reading
from dafnet.recognition.models import RecognitionModel, ScriptClassifier
from dafnet.recognition.words import Recognizer
from dafnet.runtime.models import ModelStore
from dafnet.text.alphabet import script_of
from dafnet.text.drawn_order import to_drawn
from dafnet.text.normalization import normalize

MIN_SIMILARITY = 0.55
# A reading this sure that differs from the catalogue is the cover's own spelling.
SURE = 0.9
MAX_WORDS = 3
_MARKS = ",.:;!?।'\"()-"


def word_runs(texts: Iterable[str]) -> set[str]:
    return {
        " ".join(words[start : start + count])
        for words in (normalize(text).split() for text in texts)
        for count in range(1, MAX_WORDS + 1)
        for start in range(len(words) - count + 1)
    }


def matched(reading: Reading, runs: Iterable[str]) -> str | None:
    """The run that was read, with the punctuation that the reading has at its ends."""
    core = reading.text.strip(_MARKS)
    read = to_drawn(core)
    drawn = {run: to_drawn(run) for run in sorted({run.strip(_MARKS) for run in runs})}
    similarity = {run: Levenshtein.normalized_similarity(read, own) for run, own in drawn.items()}
    best = max(similarity, key=similarity.__getitem__, default="")
    if len(read) < 2 or not best:
        return None
    if best != core:
        # A box that holds a part of a word, or more than it, must not get the word's text.
        partial = (
            core in best or best in core or abs(len(drawn[best]) - len(read)) > 0.3 * len(read)
        )
        if partial or similarity[best] < MIN_SIMILARITY or reading.confidence > SURE:
            return None
    return reading.text.replace(core, best)


def known_texts(row: dict[str, Any]) -> list[str]:
    regions = (region.get("text") for region in row.get("regions", ()))
    return list(filter(None, (row.get("contains"), row.get("author"), *regions)))


def main(source: Path, out: Path, models: Path | None = None) -> None:
    store = ModelStore(models)
    binarizer = Binarizer(store.load("binarizer"))
    reader = RecognitionModel(store.load("reader"), store.letters())
    recognize = Recognizer(reader, ScriptClassifier(store.load("script")))
    out.mkdir(parents=True)
    (out / "images").symlink_to((source / "images").resolve())
    lines = []
    for row in map(json.loads, (source / "labels.jsonl").read_text("utf-8").splitlines()):
        image, runs = Sample(source / row["image"]).load_image(), word_runs(known_texts(row))
        quads = [each.quad for each in detect(binarizer, image, strokes=False).words]
        words = []
        for word in recognize(image, quads, once=True):
            text = matched(word.reading, runs)
            if script := next(filter(None, map(script_of, text or "")), None):
                words.append(
                    {"polygon": word.quad.round().tolist(), "script": script, "text": text}
                )
        if words:
            lines.append(json.dumps({"image": row["image"], "words": words}, ensure_ascii=False))
    (out / "labels.jsonl").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
