"""The words of a text layer that show on the page, before any is compared with the picture."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from dafnet.inputs.pdf.embedded_text import Character, EmbeddedText
from dafnet.layout.text_layer.overlaps import shares_of
from dafnet.layout.text_layer.spelling import is_malformed
from dafnet.layout.text_layer.words import LayerWord, layer_words

# Two words of the layer hide each other if they share this much of one's length.
_MAX_OVERPRINT = 0.5


@dataclass(frozen=True)
class ShownText:
    """A text layer with all its `words`, of which some are hidden or printed twice.

    Attributes:
        whole: Those that show in full and are well-formed.
        flawed: The other ones that show.
    """

    embedded: EmbeddedText
    words: Sequence[LayerWord]
    whole: Sequence[LayerWord]
    flawed: Sequence[LayerWord]

    @classmethod
    def of(cls, layer: EmbeddedText) -> "ShownText":
        words, visible = layer_words(layer), layer.visible.tolist()
        shown = [word for word in words if any(visible[n] for n in word.indices)]
        quads = [word.quad for word in shown]
        whole: list[LayerWord] = []
        flawed: list[LayerWord] = []
        for index, (word, shares) in enumerate(zip(shown, shares_of(quads, quads), strict=True)):
            under = [n for n, share in shares.items() if share > _MAX_OVERPRINT]
            if any(n < index and shown[n].text == word.text for n in under):
                continue  # A shadow, or bold made by printing twice.
            is_whole = (
                all(visible[n] or not _has_ink(layer.characters[n]) for n in word.indices)
                and not is_malformed(word.text)
                # A correction may be printed on a white patch, over the old words.
                and all(shown[n].text == word.text for n in under)
            )
            (whole if is_whole else flawed).append(word)
        return cls(layer, words, whole, flawed)


def _has_ink(character: Character) -> bool:
    return unicodedata.category(character.text[0]) not in ("Mn", "Mc", "Cf")
