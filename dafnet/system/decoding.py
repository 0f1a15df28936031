"""The one function that turns a user's text file into text."""

import json


def decode_text(data: bytes, errors: str = "strict") -> str:
    """UTF-8, UTF-16 or UTF-32 without its byte-order mark. Raises `UnicodeError` for a code page.

    The rule is JSON's (RFC 4627, section 3), and suits any text: the mark names the encoding, or
    else the zero bytes of a first ASCII character do. Statistical detectors misread short Bangla.
    """
    return data.decode(json.detect_encoding(data), errors)
