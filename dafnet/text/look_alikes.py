"""Cyrillic and Greek letters that are drawn as Latin letters or digits are."""

_LATIN_TWINS = dict(
    zip("АВЕКМНОРСТУХЗаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEKMHOPCTYX3aeopcyxABEZHIKMNOPTYXov", strict=True)
)
_TWINNED = frozenset(_LATIN_TWINS.values())
# In italics these look like u, n, m, k, b, r, 6 and g.
_ITALIC_TWINS = "ипткьгбд"


def passes_for_latin(word: str) -> bool:
    """Whether a Cyrillic or Greek word can have Latin shapes alone, as РЕСТОРАН."""
    return all(letter in _LATIN_TWINS or letter in _ITALIC_TWINS for letter in word)


def may_be_cyrillic_or_greek(text: str) -> bool:
    """Whether each letter of what was read as Latin has a twin in those scripts."""
    letters = list(filter(str.isalpha, text))
    return bool(letters) and _TWINNED.issuperset(letters)
