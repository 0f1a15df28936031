"""Labels from corrected OCR results, which repeat each text at word, line and page level."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from dafnet.datasets.label_files import UNREADABLE, BadLabel
from dafnet.datasets.samples import WordLabel
from dafnet.datasets.scripts import is_script_name, script_of_letters
from dafnet.results import UNREAD_MARK


@dataclass(frozen=True)
class TextLine:
    """A line's outline, its own text if it has one, and its words."""

    polygon: np.ndarray
    text: str | None
    words: Sequence[WordLabel]

    @property
    def joined(self) -> str:
        return " ".join(word.text for word in self.words if word.text)


def word_label(
    polygon: np.ndarray, text: str, script: str | None = None, turned: bool = False
) -> WordLabel:
    """The text's letters overrule `script`, which proofreaders seldom update."""
    if text == UNREADABLE or UNREAD_MARK in text:
        return WordLabel(polygon, ignore=True)
    if " " in text:
        return WordLabel(polygon, text=text, line=True, turned=turned)
    letters = script_of_letters(text)
    # A name of the user's own, such as `assamese`, stays unless it is a misspelling.
    if letters and (not script or is_script_name(script) or get_close_matches(script, [letters])):
        script = letters
    return WordLabel(polygon, script, text or None, turned=turned)


def corrected_words(lines: Sequence[TextLine], page_text: str | None = None) -> list[WordLabel]:
    """The labels of lines whose words or own texts may have been corrected.

    Where a line's text differs from its words, the one that also differs from `page_text` is the
    correction. Without `page_text` it is the line's, which is what editors show. A corrected
    line becomes one label, without word boxes.
    """
    stated = [line.joined if line.text is None else line.text for line in lines]
    rows = [row for row in (page_text or "").split("\n") if row.strip()]
    written = [n for n, line in enumerate(lines) if stated[n] or line.joined]
    page_rows = dict(zip(written, rows, strict=True)) if len(rows) == len(written) else {}
    labels: list[WordLabel] = []
    for index, (line, text) in enumerate(zip(lines, stated, strict=True)):
        page_row = page_rows.get(index)
        if line.words and page_row is not None:
            text = _correction(line.joined, text, page_row)
        if line.words and _same(text, line.joined):
            labels += line.words
        else:
            labels.append(_whole_line(line, " ".join(text.split())))
    return labels


def _correction(words: str, line: str, page_row: str) -> str:
    if _same(line, words) or _same(line, page_row):
        return words
    if _same(words, page_row):
        return line
    raise BadLabel(
        f"the line {line!r} is {words!r} in its words and {page_row!r} in the whole text"
    )


def _whole_line(line: TextLine, text: str) -> WordLabel:
    turned = any(word.turned for word in line.words)
    if text:
        return word_label(line.polygon, text, turned=turned)
    return WordLabel(line.polygon, ignore=True)


def _same(one: str, other: str) -> bool:
    """Some tools make a word of each punctuation mark, so the spaces beside those do not count."""
    return _tight_punctuation(one) == _tight_punctuation(other)


def _tight_punctuation(text: str) -> str:
    text = " ".join(text.split())
    return "".join(
        character
        for index, character in enumerate(text)
        if character != " " or not any(map(_is_punctuation, text[index - 1] + text[index + 1]))
    )


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character).startswith("P")
