"""Cyrillic and Greek letters that are drawn as Latin letters or digits are, in upright type."""

_LATIN_TWINS = dict(
    zip("АВЕКМНОРСТУХЗаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEKMHOPCTYX3aeopcyxABEZHIKMNOPTYXov", strict=True)
)
_TWINNED = frozenset(_LATIN_TWINS.values())


def passes_for_latin(word: str) -> bool:
    """Whether a Cyrillic or Greek word has only Latin shapes, as РЕСТОРАН has."""
    return all(letter in _LATIN_TWINS for letter in word)


def may_be_cyrillic_or_greek(text: str) -> bool:
    """Whether each letter of what was read as Latin has a twin in those scripts."""
    letters = list(filter(str.isalpha, text))
    return bool(letters) and _TWINNED.issuperset(letters)
