"""Textual cues to layout: list markers, numbers and the ends of sentences."""

import re
import unicodedata
from functools import lru_cache

_LETTER = "[ক-হঅ-ঔक-हa-zA-Z]"
_ROMAN = "[ivx]{1,4}|[IVX]{1,4}"
_COUNT = rf"\d{{1,3}}(?:\.\d{{1,2}}){{0,3}}|{_LETTER}|{_ROMAN}"
_MARKER = re.compile(
    rf"(?:[(\[] ?(?:{_COUNT}) ?[)\]]\.?|(?:{_COUNT}) ?(?:\.?\)|[।|]|\.(?![\w.]))"
    r"|\d{1,2}(?:\.\d{1,2}){1,3}(?= \D|$)|[•●○◦▪■□➢►✓*·–-](?= |$))"
)
_ALPHABETS = "কখগঘঙচ", "कखगघङच", "abcdef", "ABCDEF"
_STOP = re.compile("[।॥.?!:ঃ;|][\"'’”)\\] -]*$")
_PAGE_NUMBER = re.compile(
    rf"\W*(?:(?:পৃষ্ঠা|পাতা|page)\W*)?(?:\d{{1,4}}|{_ROMAN})(?:(?:\W+| of )\d{{1,4}})?\W*", re.I
)
_DATE_LABEL = re.compile("(?:তারিখ|তাং|dated?)[ :ঃ;.-]*", re.I)
COLONS = ":ঃ"


def marker_of(text: str) -> str:
    """The list number or bullet that the text begins with, if any."""
    match = _MARKER.match(text)
    return match[0] if match else ""


def possible_marker(text: str) -> str:
    """The first word, if it is a sign or a few characters with a closing mark."""
    word = text.split(" ")[0]
    return word if 0 < len(word) <= 5 and unicodedata.category(word[-1])[0] in "PS" else ""


def is_marker(text: str) -> bool:
    return bool(text) and marker_of(text) == text


def opens_list(marker: str) -> bool:
    return marker.strip("()[]. ।") in (*(each[0] for each in _ALPHABETS), "1", "১", "i")


def is_next_option(text: str, following: str) -> bool:
    """Whether the two begin as (ক) and (খ) do."""
    first, second = (marker_of(each).strip("()[]. ।") for each in (text, following))
    return len(first) == len(second) == 1 and any(first + second in each for each in _ALPHABETS)


def ends_sentence(text: str) -> bool:
    return bool(_STOP.search(text))


@lru_cache(maxsize=4096)
def letters_in(text: str) -> int:
    return sum(unicodedata.category(character)[0] in "LM" for character in text)


def is_numeric(text: str) -> bool:
    """Mostly digits, as an amount with its unit is; or a dash in their place."""
    return 2 * sum(map(str.isdigit, text)) >= letters_in(text)


def is_colon(text: str) -> bool:
    return bool(text) and not text.strip(COLONS + ";- ") and text[0] != "-"


def is_page_number(text: str) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(text))


def is_date_label(text: str) -> bool:
    return bool(_DATE_LABEL.fullmatch(text))
