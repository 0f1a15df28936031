"""Whether the hyphen at a line's end only broke a word, or belongs to it."""

import re
from collections import Counter
from functools import cache
from itertools import pairwise

from dafnet.runtime.models import model_path
from dafnet.text.drawn_order import to_drawn
from dafnet.text.letters import EDGE, LETTERS_FILE, CharNgramModel, codes_for

# In nats, by how much the n-gram model must favour one word over two for the hyphen to go.
# English print breaks far more words than it has compounds, and Bangla print does the opposite.
LATIN_MARGIN, BANGLA_MARGIN = 2.0, 7.0
HYPHENS = "-\u2010\u00ad"
_LETTERS = "(?:[^\\W\\d_]|[\u0300-\u036f\u0900-\u0963\u0980-\u09e3\u200c\u200d])+"
_WORD = re.compile(f"{_LETTERS}(?:-{_LETTERS})*")
_BROKEN = re.compile(f"({_LETTERS})[{HYPHENS}]\\Z")
_START = re.compile(_LETTERS)
# As in "pre- and post-war".
_CONJUNCTIONS = frozenset(("and", "or", "ও", "এবং", "বা"))


class Vocabulary:
    """The words of a document, and the pairs that it joins with a hyphen within a line."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, text: str) -> None:
        """Takes a page's lines. The pieces of a word that may be broken are not counted."""
        was_broken = False
        for line in text.lower().split("\n"):
            is_broken = line.endswith(tuple(HYPHENS))
            words = _WORD.findall(line)
            for word in words[was_broken : len(words) - is_broken]:
                pieces = word.split("-")
                self._counts.update(pieces)
                self._counts.update(map("-".join, pairwise(pieces)))
            was_broken = is_broken

    def joint(self, last: str, first: str) -> str | None:
        """What replaces the hyphen between a line's last word and the next line's first.

        That is nothing, the hyphen, or the hyphen and a space. None if `last` is not broken.
        """
        if not (len(last) > 1 and last[-1] in HYPHENS and last[-2] not in HYPHENS):
            return None
        broken, start = _BROKEN.search(last), _START.match(first)
        if not (broken and start):
            return "-" if first[:1].isalnum() else None
        if last[-1] == "\u00ad" or self._is_one_word(broken[1], start[0]):
            return ""
        return "- " if first in _CONJUNCTIONS else "-"

    def _is_one_word(self, head: str, tail: str) -> bool:
        changes_case = tail[0].isupper() != (head.isupper() and len(head) > 1)
        head, tail = head.lower(), tail.lower()
        as_one, as_two = self._counts[head + tail], self._counts[f"{head}-{tail}"]
        if as_one != as_two:
            return as_one > as_two
        if changes_case or head == tail:
            return False
        margin = LATIN_MARGIN if (head + tail).isascii() else BANGLA_MARGIN
        return _cost(head) + _cost(tail) - _cost(head + tail) > margin


@cache
def _model() -> tuple[CharNgramModel, dict[str, str]]:
    model = CharNgramModel.load(model_path(LETTERS_FILE, None))
    return model, codes_for(model.letters)


def _cost(word: str) -> float:
    """Minus the log probability of a word with its end, in nats. Unknown letters are left out."""
    model, codes = _model()
    coded = EDGE + "".join(codes.get(letter, "") for letter in to_drawn(word)) + EDGE
    return sum(model.cost(coded[:stop]) for stop in range(2, len(coded) + 1))
