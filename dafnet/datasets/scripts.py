"""Names of scripts, as label files spell them."""

import unicodedata

from dafnet.datasets.label_files import clean
from dafnet.text.alphabet import LANGUAGE_SCRIPTS, NOT_TEXT, SCRIPTS

_ALIASES = {
    **LANGUAGE_SCRIPTS,
    "bengali": "bangla",
    "বাংলা": "bangla",
    "hindi": "devanagari",
    "devnagari": "devanagari",
    "english": "latin",
    "roman": "latin",
    "hangul": "korean",
    "han": "chinese",
} | dict.fromkeys(("not-text", "not_text", "non-text", "non_text", "nontext", "no-text"), NOT_TEXT)
# These only help to recognize a format. A set may name any script.
_OTHERS = (
    "arabic cyrillic greek gujarati gurmukhi hebrew japanese kannada malayalam mixed odia oriya "
    "symbols tamil telugu thai tibetan urdu"
)
KNOWN_SCRIPTS = frozenset([*SCRIPTS, NOT_TEXT, *_OTHERS.split()])
_UNICODE_NAMES = {
    "ARABIC": "arabic",
    "BENGALI": "bangla",
    "CJK": "chinese",
    "DEVANAGARI": "devanagari",
    "HANGUL": "korean",
    "LATIN": "latin",
}


def script_name(label: str) -> str | None:
    """Our name of a script; any other name in lower case; None for an empty one."""
    name = unicodedata.normalize("NFKC", clean(label)).lower().rstrip(".")
    return _ALIASES.get(name, name) or None


def is_script_name(label: str) -> bool:
    return script_name(label) in KNOWN_SCRIPTS


def script_of_letters(text: str) -> str | None:
    """The script that all letters are of; None for a mix, another script or no letter."""
    found = {unicodedata.name(c, "?").split()[0] for c in text if c.isalpha()}
    return _UNICODE_NAMES.get(found.pop()) if len(found) == 1 else None
