"""Words of another script that pass for one that is read. The picture's other words tell."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from dafnet.results import Line, Word
from dafnet.text.alphabet import OTHER
from dafnet.text.look_alikes import may_be_cyrillic_or_greek

# A word read with this confidence and this many letters shows that its script is there.
MIN_CONFIDENCE, MIN_LETTERS = 0.9, 3
# A script is not there if `other` has this many times its words.
ABSENT_RATIO = 8
# With fewer words of `other`, as on a bilingual sign, a sure ATM on a line of its own stays.
MIN_OTHERS = 6
# Of a usual word, in its heights.
WORD_LENGTH = 2.5


def without_look_alikes(lines: Sequence[Line]) -> tuple[Line, ...]:
    """Words lose their text if they are among `other` and no word shows their own script."""
    words = [word for line in lines for word in line.words]
    others = sum(map(_other_words, words))
    if others < 1.5:
        return tuple(lines)
    unmistakable = Counter(word.script for word in words if _is_unmistakable(word))

    def checked(word: Word, line: Line) -> Word:
        if not word.text or _is_unmistakable(word) or not any(map(_is_of_a_script, word.text)):
            return word
        among = sum(map(_other_words, line.words))
        own = sum(each.script == word.script and _is_unmistakable(each) for each in line.words)
        min_others = MIN_OTHERS if (word.confidence or 0) >= MIN_CONFIDENCE else 0
        absent = others > max(min_others, ABSENT_RATIO * unmistakable[word.script])
        if not (absent or among > 2 * own + 1):
            return word
        return Word(word.polygon, OTHER, others / (others + unmistakable[word.script] + 1))

    return tuple(
        replace(line, words=tuple(checked(word, line) for word in line.words)) for line in lines
    )


def _other_words(word: Word) -> float:
    """About how many words of `other` it stands for. One symbol may name a run of them."""
    if word.script != OTHER:
        return 0
    start, end, *_, below = word.polygon
    length = math.dist(start, end) / max(math.dist(start, below), 1)
    return word.script_confidence * max(1, length / WORD_LENGTH)


def _is_of_a_script(character: str) -> bool:
    """The digits 0 to 9 serve every script."""
    return character.isalpha() or (character.isdecimal() and not character.isascii())


def _is_unmistakable(word: Word) -> bool:
    text = word.text or ""
    sure = (word.confidence or 0) >= MIN_CONFIDENCE and sum(map(str.isalpha, text)) >= MIN_LETTERS
    return sure and not may_be_cyrillic_or_greek(text)
