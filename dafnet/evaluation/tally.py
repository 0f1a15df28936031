"""Counts that add up over pictures, and the scores that follow from them."""

from collections import Counter
from dataclasses import dataclass, field


def f_measure(hits: float, found: float, wanted: float) -> float:
    """DAFNet's Eq. 6, in a form that holds when nothing is found."""
    return 2 * hits / max(found + wanted, 1)


@dataclass
class Tally:
    """Each measure's sums, by its name. `confusion` counts pairs of true and predicted script."""

    images: int = 0
    parts: dict[str, tuple[float, ...]] = field(default_factory=dict)
    confusion: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add_ratio(self, name: str, part: float, whole: float = 1) -> None:
        self._add(name, (part, whole))

    def add_retrieval(self, name: str, hits: int, found: int, wanted: int) -> None:
        """Counts that give `NAME_precision`, `NAME_recall` and `NAME_f`."""
        self._add(name, (hits, found, wanted))

    def merge(self, other: "Tally") -> None:
        self.images += other.images
        self.confusion += other.confusion
        for name, counts in other.parts.items():
            self._add(name, counts)

    def scores(self) -> dict[str, float]:
        scores = {}
        for name, counts in sorted(self.parts.items()):
            if len(counts) == 2:
                scores[name] = counts[0] / max(counts[1], 1)
            else:
                hits, found, wanted = counts
                scores[f"{name}_precision"] = hits / max(found, 1)
                scores[f"{name}_recall"] = hits / max(wanted, 1)
                scores[f"{name}_f"] = f_measure(hits, found, wanted)
        if recalls := [value for name, value in scores.items() if name.startswith("script_")]:
            scores["script_mean"] = sum(recalls) / len(recalls)
        if self.confusion:
            right = sum(
                count for (true, predicted), count in self.confusion.items() if true == predicted
            )
            scores["script_accuracy"] = right / self.confusion.total()
        return {"images": self.images} | {name: round(value, 4) for name, value in scores.items()}

    def _add(self, name: str, counts: tuple[float, ...]) -> None:
        before = self.parts.get(name, (0,) * len(counts))
        self.parts[name] = tuple(a + b for a, b in zip(before, counts, strict=True))
