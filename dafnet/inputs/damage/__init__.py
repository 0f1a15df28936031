"""Telling that a picture file is damaged, and decoding what is left of it."""

from dafnet.inputs.picture import CUT_SHORT

CORRUPT = "the file is damaged or cut short, and part of the picture is lost; copy it again"


def cause_of(error: Exception) -> str:
    """For an error of a decoder that had begun with the pixels."""
    return CUT_SHORT if "truncated" in str(error).lower() else CORRUPT
