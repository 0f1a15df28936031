"""One spelling for text that looks the same."""

import re
import unicodedata

ZWJ = "\u200d"
ZWNJ = "\u200c"

_LOOK_ALIKES = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "−": "-", "´": "'", "৷": "।"}
    | dict.fromkeys("\ufeff\u200b\u00ad", "")
)
PLAIN_MARKS = {"–": "-", "…": "..."}
_OLD_SPELLINGS = {"ত্" + ZWJ: "ৎ", "অা": "আ", "র" + ZWNJ + "্য": "র" + ZWJ + "্য"}
# A joiner changes the drawing in two places only: র‍্য, and a visible hasanta before a consonant.
_IDLE_JOINER = re.compile(f"(?<!র){ZWJ}|{ZWJ}(?!্য)|(?<!্){ZWNJ}|{ZWNJ}(?![ক-হ])")


def normalize(text: str, plain_marks: bool = True) -> str:
    """NFC, plain quotes, single spaces, and no joiner that draws nothing.

    With `plain_marks`, the en dash and the ellipsis become a hyphen and three dots.
    """
    if plain_marks:
        text = text.translate(str.maketrans(PLAIN_MARKS))
    text = unicodedata.normalize("NFC", text.translate(_LOOK_ALIKES))
    for old, new in _OLD_SPELLINGS.items():
        text = text.replace(old, new)
    return unicodedata.normalize("NFC", " ".join(_IDLE_JOINER.sub("", text).split()))
