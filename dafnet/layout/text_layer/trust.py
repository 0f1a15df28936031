"""Which words of a text layer are taken as they are.

This asks more than `agreement.judge_layer` does to leave a layer in its PDF: these words get a
confidence of 1, so a font needs evidence in its favour.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from rapidfuzz.distance import Indel

from dafnet.inputs.pdf.embedded_text import Character, EmbeddedFont, EmbeddedText
from dafnet.layout.text_layer.agreement import Verdict, judge_layer
from dafnet.layout.text_layer.shown import ShownText
from dafnet.layout.text_layer.spelling import is_indic, is_malformed, script_of, skeleton
from dafnet.layout.text_layer.words import LayerWord
from dafnet.results import Page

# The share of a font's letters and digits that the recognized text must match, at any confidence.
_MIN_SIMILARITY = 0.5
# Glyph ids that are mistaken for code points give malformed words in unsupported scripts.
_MAX_MALFORMED = 0.1
_PICTURE_FONT = re.compile("ding", re.IGNORECASE)


def trusted_words(
    text: ShownText, page: Page, alphabet: str
) -> tuple[list[LayerWord], list[LayerWord]]:
    """The words to take, and the other visible ones, whose regions are left to the recognizer."""
    characters = text.embedded.characters
    verdict = judge_layer(characters, page, text.embedded.matrix, alphabet)
    fonts = _trusted_fonts(text.words, text.embedded, verdict)
    taken, refused = list[LayerWord](), list(text.flawed)
    for word in text.whole:
        is_trusted = all(characters[n].font in fonts for n in word.indices)
        (taken if is_trusted else refused).append(word)
    return taken, refused


def _trusted_fonts(
    words: Sequence[LayerWord], layer: EmbeddedText, verdict: Verdict
) -> set[EmbeddedFont]:
    characters = layer.characters
    texts: dict[EmbeddedFont, str] = defaultdict(str)
    for each in characters:
        texts[each.font] += each.text
    # For each font, whether each of its words in an unsupported script is malformed.
    foreign: dict[EmbeddedFont, list[bool]] = defaultdict(list)
    for word in words:
        for font in {characters[n].font for n in word.indices if verdict.foreign[n]}:
            foreign[font].append(is_malformed(word.text))
    similarity = _similarities(characters, verdict)
    # The program that scrambled one font's conjuncts has done so to the others'.
    scrambling = any(is_indic(texts[font]) for font in verdict.garbage | verdict.scrambled)

    def is_trusted(font: EmbeddedFont) -> bool:
        text, votes = texts[font], verdict.votes[font]
        if font.hidden or font in verdict.garbage | verdict.scrambled:
            return False
        if _PICTURE_FONT.search(font.name) and min(text) <= "\xff":
            return False
        if sum(foreign[font]) > _MAX_MALFORMED * len(foreign[font]):
            return False
        if is_indic(text) and scrambling and (votes[False] or not votes[True]):
            return False
        if font in similarity:
            return similarity[font] >= _MIN_SIMILARITY
        if "\ufffd" in text and not foreign[font]:
            return False
        # Nothing was read over it. Legacy fonts soon need codes beyond ASCII.
        has_letters = any(map(script_of, text)) and not foreign[font]
        return not has_letters or (not verdict.garbage and (text.isascii() or is_indic(text)))

    return set(filter(is_trusted, texts))


def _similarities(characters: Sequence[Character], verdict: Verdict) -> dict[EmbeddedFont, float]:
    """For each font, how similar its text is to the recognized words over it, from 0 to 1."""
    scores: dict[EmbeddedFont, list[float]] = defaultdict(list)
    for word, under in verdict.words:
        if verdict.foreign[under].any():
            continue
        stated = skeleton("".join(characters[n].text for n in under))
        score = Indel.normalized_similarity(stated, skeleton(word.text or ""))
        for index in under:
            if unicodedata.category(characters[index].text[0]) in ("Lu", "Ll", "Lo", "Nd"):
                scores[characters[index].font].append(score)
    return {font: sum(each) / len(each) for font, each in scores.items()}
