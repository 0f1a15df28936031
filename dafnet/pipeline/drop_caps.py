"""A large first letter that stands beside several lines joins the first word of the first."""

from dataclasses import replace

import numpy as np

from dafnet.imaging.crops import grow
from dafnet.imaging.geometry import height_of
from dafnet.layout.analysis import Analysis
from dafnet.layout.ink.initials import GAP, WIDEST
from dafnet.layout.phrases import Phrase
from dafnet.pipeline.phrases import PhraseReading
from dafnet.recognition.words import Recognizer
from dafnet.text.normalization import normalize

MIN_CONFIDENCE = 0.2
# With a vowel sign or as a conjunct, a Bangla initial has several characters.
MAX_CHARACTERS = {"latin": 1, "bangla": 4, "devanagari": 4}


def with_drop_caps(
    recognize: Recognizer,
    image: np.ndarray,
    page: Analysis,
    read: list[PhraseReading],
    phrases: list[Phrase],
) -> list[int]:
    """Change `read` and `phrases` in place, and give the tall places that are no drop caps."""
    others = []
    for place in page.tall:
        left, top, right, bottom = page.boxes[place].tolist()
        beside = sorted(
            (p for p in phrases if top - 0.3 < p.y < bottom + 0.2 and -0.6 < p.left - right < GAP),
            key=lambda phrase: phrase.y,
        )
        shaped = 0.15 < (right - left) / (bottom - top) < WIDEST
        if not (shaped and len(beside) > 1 and beside[0].y < top + 1.3 and beside[0].width > 3):
            others.append(place)
            continue
        # A letter without an ascender may start lower than the first of the lines beside it.
        first = beside[0]
        beside[:0] = [
            p for p in phrases if 0.5 < first.y - p.y < 1.8 and abs(p.left - first.left) < 0.4
        ][:1]
        words = read[beside[0].number].words
        quad = page.quads[place]
        (initial,) = recognize(image, [grow(quad, *[0.12 * height_of(quad)] * 2)], once=True)
        reading = recognize.reader.decoder.decode(initial.frames, script=words[0].script)
        # At this size a round letter and a nought look alike, and so do capitals and small letters.
        letter = reading.text.upper().translate(str.maketrans("01", "OI"))
        fits = 0 < len(letter) <= MAX_CHARACTERS.get(words[0].script, 0) and letter[0].isalpha()
        if not (fits and words[0].text and reading.confidence > MIN_CONFIDENCE):
            others.append(place)
            continue
        widened = words[0].quad.copy()
        widened[[0, 3]] += (quad[0] - quad[1]) * (beside[0].left - left) / (right - left)
        words[0] = replace(words[0], quad=widened, text=normalize(letter + words[0].text))
        for phrase in beside:
            phrases[phrase.number] = replace(phrase, left=left, text=read[phrase.number].text)
    return others
