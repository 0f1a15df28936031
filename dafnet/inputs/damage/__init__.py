"""Detecting damaged picture files, and decoding what is left of them."""

from dafnet.inputs.picture import CUT_SHORT

CORRUPT = "the file is damaged or cut short, and part of the picture is lost; copy it again"


def cause_of(error: Exception) -> str:
    """The message for a decoder that failed after the header."""
    return CUT_SHORT if "truncated" in str(error).lower() else CORRUPT
