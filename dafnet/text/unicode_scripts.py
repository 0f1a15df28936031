"""The script of any letter, also of those that the recognizer lacks."""

import unicodedata
from functools import cache

# Where the first word of a letter's name in Unicode is not our name of its script.
_NAMES = {"bengali": "bangla", "hangul": "korean", "cjk": "chinese"}
_OF_NO_SCRIPT = ("combining", "modifier", "variation", "micro", "masculine", "feminine", "")


@cache
def letter_script(character: str) -> str | None:
    """Such as `bangla` or `tamil` for a letter or vowel sign; None for digits and the rest."""
    if unicodedata.category(character)[0] not in "LM":
        return None
    name = unicodedata.name(character, "").partition(" ")[0].lower()
    return None if name in _OF_NO_SCRIPT else _NAMES.get(name, name)
