"""The byte strings that a typed password may have become when its PDF was locked."""

import stringprep
import unicodedata
from contextlib import suppress

import pikepdf.codec  # noqa: F401  (registers the codec `pdfdoc_pikepdf`)

# Keyboards type these Bangla and Devanagari letters as one character, which NFC never puts back.
_NUKTA_LETTERS = "\u09dc\u09dd\u09df\u0958\u0959\u095a\u095b\u095c\u095d\u095e\u095f"
# AES-256 asks for UTF-8 and older ciphers for PDFDocEncoding, but writers also use the system's.
_ENCODINGS = ("utf-8", "pdfdoc_pikepdf", "cp1252", "latin-1")


def encodings_of(password: str) -> list[bytes]:
    """Every spelling of the password in every encoding that has it, the most likely first."""
    composed = unicodedata.normalize("NFC", password)
    typed = composed
    for letter in _NUKTA_LETTERS:
        typed = typed.replace(unicodedata.normalize("NFD", letter), letter)
    decomposed = unicodedata.normalize("NFD", password)
    found = []
    for spelling in (password, _saslprep(password), composed, typed, decomposed):
        for encoding in _ENCODINGS:
            with suppress(UnicodeError):
                found.append(spelling.encode(encoding))
    return list(dict.fromkeys(found))


def _saslprep(password: str) -> str:
    """The mapping of RFC 4013, which ISO 32000-2 prescribes for AES-256."""
    kept = (each for each in password if not stringprep.in_table_b1(each))
    spaced = "".join(" " if stringprep.in_table_c12(each) else each for each in kept)
    return unicodedata.normalize("NFKC", spaced)
