"""The thresholds that depend on the weights. `dafnet fit` stores them in the reader's file."""

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class Thresholds:
    """A logistic regression on whether a detection holds text, scaled to the detector's score.

    The defaults serve recognizers that carry none, as those of release 0.1.0.

    Attributes:
        reading: Weight of the reading's score.
        letter: Weight of each of its first four letters.
        not_text: Weight of the classifier's probability that it is no text.
        least_evidence: What these and the detector's score must add up to.
    """

    reading: float = 0.16
    letter: float = 0.012
    not_text: float = -0.28
    least_evidence: float = 0.94

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Thresholds":
        """Names that this version does not know are passed over."""
        return cls(**{f.name: float(stored[f.name]) for f in fields(cls) if f.name in stored})
