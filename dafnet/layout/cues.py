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
_SEQUENCES = ("i", "ii", "iii", "iv", "v", "vi"), *map(tuple, ("কখগঘঙচছজ", "कखगघङच", "abcdefgh"))
# Far enough apart that no marker follows one of another sequence.
_SEQUENCE_STEP = 10_000
_RANKS = {
    name: _SEQUENCE_STEP * sequence + place
    for sequence, names in enumerate(_SEQUENCES, 1)
    for place, name in enumerate(names, 1)
}
_PAGE_NUMBER = re.compile(
    rf"\W*(?:(?:পৃষ্ঠা|পাতা|page)\W*)?(?:\d{{1,4}}|{_ROMAN})(?:(?:\W+| of )\d{{1,4}})?\W*", re.I
)
COLONS = ":ঃ"
# The index of `[a-z]` among the `start_cues`.
LOWER_CASE_CUE = 10
_STARTS = [
    re.compile(pattern)
    for pattern in (
        f"[{COLONS}]",
        rf"(?:\S+ ){{0,4}}\S*[{COLONS}](?: |$)",
        r"(?i:চিত্র|ছবি|সারণি|সারণী|টেবিল|ছক|चित्र|fig\.?|figure|table)(?:[ :ঃ.-]*\d| ?[:ঃ]|$)",
        "[a-z]",
        r"[(\[]",
        "[=∴⇒]|বা,|or,",
        "(?i:তারিখ|তাং|date)",
    )
]
_ENDS = [
    re.compile(f"{pattern}$")
    for pattern in ("[।॥.?!|][\"'’”)\\] ]*", f"[{COLONS}—-]", "[,;]", r"[)\]]", r"\d")
]
_CONTENTS = [re.compile(each) for each in (r"\d", "[A-Za-z]", "[-+=×÷<>/()→√²³⁰-₟Α-ω]", "[।,?]")]


def marker_of(text: str) -> str:
    """The list number or bullet that the text begins with, if any."""
    match = _MARKER.match(text)
    return match[0] if match else ""


def possible_marker(text: str) -> str:
    """The first word, if it is a sign or a few characters with a closing mark."""
    word = text.split(" ")[0]
    return word if 0 < len(word) <= 5 and unicodedata.category(word[-1])[0] in "PS" else ""


def marker_rank(text: str) -> int:
    """A number that grows by 1 from each marker to the next, as from (ক) to (খ)."""
    name = (text if text.isdecimal() else marker_of(text)).strip("()[]. ।|").rpartition(".")[2]
    if name.isdecimal() and len(name) < 5:
        return int(name)
    return _RANKS.get(name.lower(), -_SEQUENCE_STEP)


def start_cues(text: str) -> list[bool]:
    """What the order network is told of a text's start."""
    marker, rank = marker_of(text), marker_rank(text)
    return [
        bool(marker),
        bool(marker) and marker == text,
        0 <= rank < _SEQUENCE_STEP,
        rank >= _SEQUENCE_STEP,
        rank % _SEQUENCE_STEP == 1,
        len(marker) == 1,
        bool(possible_marker(text)),
        *(bool(pattern.match(text)) for pattern in _STARTS),
    ]


def end_cues(text: str) -> list[bool]:
    """Whether it ends with a full stop, a colon or dash, a comma, a bracket, or a digit."""
    return [bool(pattern.search(text[-5:])) for pattern in _ENDS]


def content_cues(text: str) -> list[float]:
    """Its shares of digits, Latin letters, signs and punctuation, and what it is as a whole."""
    shares = [(len(pattern.findall(text)) / max(len(text), 1)) ** 0.5 for pattern in _CONTENTS]
    return [*shares, is_page_number(text), text.isdecimal(), "=" in text or "→" in text]


@lru_cache(maxsize=4096)
def letters_in(text: str) -> int:
    return sum(unicodedata.category(character)[0] in "LM" for character in text)


def is_numeric(text: str) -> bool:
    """Mostly digits, as an amount with its unit is; or a dash in their place."""
    return 2 * sum(map(str.isdigit, text)) >= letters_in(text)


def is_colon(text: str) -> bool:
    return bool(text) and not text.strip(COLONS + ";- ") and text[0] != "-"


def is_ornament(text: str) -> bool:
    """One sign several times, as the stars between two scenes."""
    return bool(re.fullmatch(r"(\W)(?: ?\1)+", text))


def is_page_number(text: str) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(text))
