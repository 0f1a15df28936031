"""Running a method over a labelled set."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from dafnet.choices import TARGETS
from dafnet.datasets import Sample
from dafnet.errors import DataError, UsageError
from dafnet.evaluation.cases import Case, load_cases
from dafnet.evaluation.faults import Cause, Fault
from dafnet.evaluation.measures import measure
from dafnet.evaluation.tally import Tally
from dafnet.method import Request
from dafnet.results import Page
from dafnet.system.pool import ordered_map

# So that one crowded picture does not supply every example of a cause.
_EXAMPLES_PER_PICTURE = 3


class Scored(Protocol):
    """What can be evaluated, such as an `OCR`."""

    def read_pixels(self, image: np.ndarray, request: Request) -> Page: ...


@dataclass(frozen=True)
class Example:
    """A fault and where it occurred. It holds no picture; `case` indexes the sample's cases."""

    fault: Fault
    sample: Sample
    case: int


@dataclass
class Evaluation:
    """What `evaluate` found.

    Attributes:
        mode: The mode that was used; `by_word` and `target` are as they were given.
        causes: How many faults each cause has.
        worst: For each cause, its worst examples, the worst first.
        failures: A message for each picture or mask that could not be loaded and was left out.
    """

    mode: str
    by_word: bool
    target: str
    tally: Tally = field(default_factory=Tally)
    causes: Counter[Cause] = field(default_factory=Counter)
    worst: dict[Cause, list[Example]] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    @property
    def scores(self) -> dict[str, float]:
        """Every measure that the labels allow, by name."""
        return self.tally.scores()

    @property
    def confusion(self) -> dict[str, dict[str, int]]:
        """`confusion[true][predicted]`: how often one script was taken for another."""
        counts = self.tally.confusion
        rows = sorted({true for true, _ in counts})
        columns = rows + sorted({predicted for _, predicted in counts} - set(rows))
        return {
            true: {predicted: counts[true, predicted] for predicted in columns} for true in rows
        }

    def load_cases(self, sample: Sample) -> list[Case]:
        return load_cases(sample, self.by_word, filled=self.target == "polygons")

    def request(self, case: Case, words: bool, mask: bool) -> Request:
        return Request("line" if case.line and self.mode == "word" else self.mode, words, mask)

    def to_dict(self) -> dict[str, Any]:
        causes = {str(cause): self.causes[cause] for cause in Cause if self.causes[cause]}
        more = {"confusion": self.confusion, "causes": causes, "failures": self.failures}
        return self.scores | more


def evaluate(
    samples: Sequence[Sample],
    ocr: Scored,
    mode: str = "auto",
    *,
    by_word: bool = False,
    target: str = "strokes",
    workers: int = 1,
    examples: int = 0,
    on_sample: Callable[[], None] = lambda: None,
) -> Evaluation:
    """Read each sample and compare the result with its labels.

    Args:
        by_word: Cut out each labelled word and score it alone. Mode `auto` then means `word`.
        target: The truth for pixels: the set's masks (`strokes`), or its filled `polygons`.
        workers: Threads. Give `ocr` one thread of its own if there are several here.
        examples: How many of the worst faults to keep for each cause.
        on_sample: Called after each sample.

    Raises:
        DataError: Nothing could be scored.
    """
    if target not in TARGETS:
        raise UsageError(f"unknown target {target!r}; choose from {', '.join(TARGETS)}")
    if (by_word or target == "polygons") and not any(sample.words for sample in samples):
        wish = "cut into words" if by_word else "scored against polygons"
        raise DataError(f"the set has no word polygons, so it cannot be {wish}")
    evaluation = Evaluation("word" if by_word and mode == "auto" else mode, by_word, target)

    def score(sample: Sample) -> tuple[Tally, list[Example]] | DataError:
        try:
            cases = evaluation.load_cases(sample)
        except DataError as error:
            return error
        total, found = Tally(), []
        for index, case in enumerate(cases):
            request = evaluation.request(case, case.needs_words, case.mask is not None)
            tally, faults = measure(case, ocr.read_pixels(case.image, request))
            total.merge(tally)
            found += [Example(fault, sample, index) for fault in faults]
        return total, found

    with closing(ordered_map(score, samples, workers)) as outcomes:
        for outcome in outcomes:
            if isinstance(outcome, DataError):
                evaluation.failures.append(str(outcome))
            else:
                evaluation.tally.merge(outcome[0])
                _keep_worst(evaluation, outcome[1], examples)
            on_sample()
    if not evaluation.tally.images:
        cause = evaluation.failures[0] if evaluation.failures else "no picture has labels to score"
        raise DataError(f"nothing was scored: {cause}")
    return evaluation


def _keep_worst(evaluation: Evaluation, found: Sequence[Example], limit: int) -> None:
    def worst_first(some: list[Example]) -> list[Example]:
        return sorted(some, key=lambda example: -example.fault.severity)

    evaluation.causes.update(example.fault.cause for example in found)
    for cause in {example.fault.cause for example in found}:
        own = worst_first([example for example in found if example.fault.cause == cause])
        earlier = evaluation.worst.get(cause, [])
        evaluation.worst[cause] = worst_first(earlier + own[:_EXAMPLES_PER_PICTURE])[:limit]
