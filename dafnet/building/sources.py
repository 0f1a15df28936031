"""What the folders of `--data` hold: sets to learn from, sets to score on, and bare pictures."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from dafnet.datasets import Sample, read_set, split
from dafnet.datasets.registry import NoLabels
from dafnet.errors import UsageError
from dafnet.inputs import list_pages
from dafnet.inputs.discovery import find_inputs
from dafnet.tuning import labels

TRAIN, UNLABELLED = "train", "unlabelled"
_SCORED = ("dev", "val", "validation", "test")
# The configs take these for rendering.
_MATERIALS = ("fonts", "text", "text-other", "hand-letters")
# A folder with one of these in it is a set, and no folder of sets.
_SIGNS_OF_A_SET = ("images", "*.jsonl", "*.mdb", "*.xml", "*.[ct]sv", "*.jpg", "*.png", "*.pdf")
HOLDOUT, _MAX_HELD_OUT = 0.1, 1000
# So many of a set's pictures are loaded, to tell the texts of crops from those of whole pages.
_PROBES = 20
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Source:
    """`name` is its path below the data's folder, by which a config may know it."""

    name: str
    path: Path
    samples: Sequence[Sample]

    @cached_property
    def _probes(self) -> list[Sample]:
        return labels.loadable(spaced([s for s in self.samples if s.text and not s.words], _PROBES))

    def teaches(self, network: str) -> bool:
        """`network` is one of `labels.NEEDS`."""
        if network == "binarizer" and self.name.startswith(f"{UNLABELLED}/"):
            # Only some of its words have boxes, and a detector would learn to miss the others.
            return False
        if network == "reader" and not all(probe.text for probe in self._probes):
            return False
        return any(labels.teaches(network, sample) for sample in self.samples)


class Sources:
    """A later folder's set replaces an earlier one's of the same name.

    Attributes:
        holdout: The share of each training set that is scored on, where there is no `dev`.
    """

    def __init__(self, roots: Sequence[Path]) -> None:
        self.roots = roots
        paths = {name: path for root in roots for name, path in _sets_in(root)}
        found = [Source(name, path, _samples(path)) for name, path in paths.items()]
        self.scored = [each for each in found if each.name.partition("/")[0] in _SCORED]
        self.training = [each for each in found if each not in self.scored]
        largest = max((len(each.samples) for each in self.training), default=1)
        self.holdout = 0 if self.scored else min(HOLDOUT, _MAX_HELD_OUT / largest)

    def learnt(self, source: Source) -> list[Sample]:
        return split(source.samples, self.holdout)[0]

    def to_score(self) -> dict[str, Sequence[Sample]]:
        if self.scored:
            return {each.name: each.samples for each in self.scored}
        return {each.name: split(each.samples, self.holdout)[1] for each in self.training}

    def existing(self, pattern: str) -> list[str]:
        """A config's path in each folder that has it."""
        paths = (Path(pattern.replace("{root}", str(root))) for root in self.roots)
        return [str(path) for path in paths if path.exists()]


def spaced(samples: Sequence[Sample], count: int) -> Sequence[Sample]:
    """At most `count`, from all over the set."""
    return samples[:: max(1, -(-len(samples) // count))]


def _sets_in(root: Path) -> Iterator[tuple[str, Path]]:
    if not root.is_dir():
        raise UsageError(f"{root}: no such folder of data")
    if _is_set(root):
        yield root.name, root
        return
    parts = (TRAIN, UNLABELLED, *_SCORED)
    for folder in _subfolders(root):
        if folder.name in parts and not _is_set(folder):
            yield from ((f"{folder.name}/{each.name}", each) for each in _subfolders(folder))
        elif folder.name in parts or not (folder.name in _MATERIALS or (root / TRAIN).is_dir()):
            yield folder.name, folder


def _subfolders(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("[!.]*") if path.is_dir())


def _is_set(folder: Path) -> bool:
    return any(any(folder.glob(pattern)) for pattern in _SIGNS_OF_A_SET)


def _samples(path: Path) -> list[Sample]:
    try:
        return read_set(path)
    except NoLabels:
        log.info("%s has no labels; its pictures serve for self-training", path)
        files = (each.path for each in find_inputs([path]))
        return [Sample(Path(file), page=n) for file in files for n in list_pages(file).numbers]
