"""A page's main script, digits and letter ra (Bangla র or Assamese ৰ) decide its doubtful words."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from dafnet.recognition.decoding import Reading
from dafnet.text.drawn_order import with_joined_ra

# A word in another script than its line is read in the line's, unless it has this confidence.
OWN_SCRIPT_CONFIDENCE = 0.6
# How many times less likely the expected script's reading may be, and still be taken: for a word
# that is unsure or in a script that is rare on the page, and for a number of one or two digits.
STRAY_ODDS, DIGIT_ODDS = 100, 20
# A script with less than this share of a page's letters is rare there.
RARE_SHARE = 0.1
# The confident letters that give a line its own script, and the digits that give a page its own.
MIN_LETTERS, MIN_DIGITS = 4, 6
_NUMBER = re.compile(r"[\W\d]+")
# 0, 8 and 9 look like ০, ৪ and ৭, and so say little about a page.
_UNMISTAKABLE = re.compile(r"(?![089০৪৭])\d")
_PLAIN_RA = re.compile("(?<!্)র(?!্)")


class PageScriptPrior:
    def __init__(self, readings: Sequence[Reading]) -> None:
        self._letters = _letters(readings)
        numbers = (each for each in readings if _NUMBER.fullmatch(each.text))
        digits = _letters(each for each in numbers if _UNMISTAKABLE.search(each.text))
        main = max(digits, key=digits.__getitem__, default="")
        usual = digits[main] >= max(MIN_DIGITS, (1 - RARE_SHARE) * digits.total())
        self._digits = main if usual else None
        text = " ".join(each.text for each in readings)
        self._assamese = text.count("ৰ") + text.count("ৱ") > len(_PLAIN_RA.findall(text))

    def line_script(self, readings: Sequence[Reading]) -> str | None:
        letters = _letters(readings)
        if letters.total() < MIN_LETTERS:
            letters = self._letters
        return max(letters, key=letters.__getitem__, default=None)

    def expected(self, reading: Reading, line_script: str) -> tuple[str | None, float]:
        """The script to try a word in, if any, and the odds in that script's favour."""
        number = bool(_NUMBER.fullmatch(reading.text))
        script = (number and self._digits) or line_script
        share = self._letters[reading.script or ""] / max(self._letters.total(), 1e-9)
        # English words stand in lines of every script.
        if reading.confidence < OWN_SCRIPT_CONFIDENCE or (
            share < RARE_SHARE and reading.script != "latin"
        ):
            return script, STRAY_ODDS
        if number and self._digits and sum(map(str.isdigit, reading.text)) <= 2:
            return script, DIGIT_ODDS
        return None, 1

    def spelt(self, text: str) -> str:
        """Assamese draws its reph and its joined ৰ as Bangla does; the page tells them apart."""
        return with_joined_ra(text, "ৰ") if self._assamese else text


def leaves_out(other: str, text: str) -> bool:
    """Whether a reading in an `other` script only drops a digit of `text`, or all of its letters.

    A lone letter or digit may be a bullet.
    """
    kept, had = (sum(map(str.isalnum, each)) for each in (other, text))
    needed = had if _NUMBER.fullmatch(text) else min(had, 1)
    return not other or (len(text) > 1 and kept < needed)


def _letters(readings: Iterable[Reading]) -> Counter[str]:
    """About how many symbols of each script were read right. An unread run counts by its width."""
    letters: Counter[str] = Counter()
    for reading in readings:
        if script := reading.script:
            length = len(reading.text) or 40 * (reading.span[1] - reading.span[0])
            letters[script] += round(length * reading.confidence**0.5)
    return +letters
