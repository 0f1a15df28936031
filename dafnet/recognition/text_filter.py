"""Telling text from false detections, by what the three networks say of a region."""

from collections.abc import Container

from dafnet.recognition.words import RecognizedRegion

# A region without text is kept as an unread word only with this confidence in its script.
MIN_SCRIPT_CONFIDENCE = 0.7


def is_text(word: RecognizedRegion, score: float) -> bool:
    """Whether a region holds text, by the detector's `score` and what was recognized there."""
    letters = sum(character.isalnum() for character in word.reading.text)
    if not word.reading.scripts:
        return False
    if letters >= 3 and word.reading.confidence > 0.8:
        return True
    return score + word.evidence > 0


def is_pattern(word: RecognizedRegion) -> bool:
    """Rows of windows pass for Korean or Chinese, but the networks seldom agree on which."""
    return not word.reading.text and word.script_confidence < MIN_SCRIPT_CONFIDENCE


def is_in_unread_script(word: RecognizedRegion, read: Container[str]) -> bool:
    """A crop that the classifier is sure of, in a script that is not `read`, needs no reading."""
    clear = word.script_confidence >= MIN_SCRIPT_CONFIDENCE and word.not_text < 0.05
    return clear and word.script not in read
