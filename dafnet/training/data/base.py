"""What the data modules share: their sources, their mixing and their seeding."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import cv2
import lightning
from torch.utils.data import DataLoader, IterableDataset, get_worker_info

from dafnet.datasets import Sample, open_set, read_set, split
from dafnet.datasets.description import describe_set
from dafnet.errors import DataError
from dafnet.synthesis.backgrounds import Backgrounds
from dafnet.synthesis.chance import Chance
from dafnet.synthesis.corpus import Corpus
from dafnet.synthesis.fonts import FontLibrary
from dafnet.synthesis.materials import Materials

Batch = dict[str, Any]
ROOT = "{root}"
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Progress:
    """Where a stream starts in its run, and how many steps each of its batches stands for."""

    start: int = 0
    total: int = 1
    stride: int = 1

    def share_done(self, batches: int) -> float:
        return min(1.0, (self.start + batches * self.stride) / max(self.total, 1))


class MixedData(lightning.LightningDataModule):
    """Labelled sets mixed with rendered pictures.

    Args:
        root: Stands for `{root}` in every path below. Without it, those paths are left out.
        sets: Labelled sets to train on, each with its weight among them.
        real_share: Share of samples from `sets` at the start and at the end of the run.
        validation: Labelled sets to validate on. With none, and no `holdout`, rendered pictures.
        holdout: Share of each of `sets` that is kept out of training, to validate on.
        fonts: Font files or folders. A script that has none there uses the packaged fonts.
        texts: UTF-8 files or folders of Bangla prose, or of word lists with a word a line.
        backgrounds: Sets of photographs without text.
        exclude: Name patterns of font and text files to leave out.
        book_fonts: Name patterns of the font files that printed text favours.
        batch_size: Samples in a batch.
        workers: Processes that make batches; 0 makes them in the training process.
        seed: Decides the split and every sample.
    """

    def __init__(
        self,
        root: str | None = None,
        sets: dict[str, float] | None = None,
        real_share: tuple[float, float] = (0.2, 0.3),
        validation: list[str] | None = None,
        holdout: float = 0.0,
        fonts: list[str] | None = None,
        texts: list[str] | None = None,
        backgrounds: list[str] | None = None,
        exclude: list[str] | None = None,
        book_fonts: list[str] | None = None,
        batch_size: int = 32,
        workers: int = 0,
        seed: int = 0,
    ) -> None:
        super().__init__()
        self.root = root
        self.sets = {
            path: weight for name, weight in (sets or {}).items() for path in self._paths([name])
        }
        self.real_share = real_share if self.sets else (0.0, 0.0)
        self.validation = self._paths(validation)
        self.holdout = holdout
        self.fonts, self.texts = self._paths(fonts), self._paths(texts)
        self.backgrounds = self._paths(backgrounds)
        self.exclude, self.book_fonts = exclude or [], book_fonts or []
        self.batch_size, self.workers, self.seed = batch_size, workers, seed
        self._pools: list[tuple[Sequence[Any], float]] = []
        self._held_out: list[Any] | None = None

    def items(self, samples: Sequence[Sample]) -> Sequence[Any]:
        """What this network can learn from, out of a set's samples."""
        raise NotImplementedError

    def batches(self, chance: Chance, progress: Progress) -> Iterator[Batch]:
        """Training batches, without end."""
        raise NotImplementedError

    def validation_batches(self, items: Sequence[Any]) -> list[Batch]:
        """The items as they are, without augmentation."""
        raise NotImplementedError

    def _paths(self, names: Sequence[str] | None) -> list[Path]:
        usable = (name for name in names or () if self.root is not None or ROOT not in name)
        return [Path(name.replace(ROOT, self.root or "")) for name in usable]

    @cached_property
    def materials(self) -> Materials:
        photos = [sample.load_image() for path in self.backgrounds for sample in read_set(path)]
        fonts = FontLibrary(self.fonts, self.exclude, self.book_fonts)
        return Materials(fonts, self.build_corpus(), Backgrounds(photos))

    def build_corpus(self) -> Corpus:
        return Corpus(self.texts, self.exclude)

    def setup(self, stage: str = "fit") -> None:
        if self._held_out is not None:
            return
        cv2.setNumThreads(0)
        held_out: list[Any] = []
        for path, weight in self.sets.items():
            learnt, kept_out = split(_read_aloud(path), self.holdout, self.seed)
            held_out += self.items(kept_out)
            self._pools.append((self._usable(path, learnt), weight))
        for path in self.validation:
            held_out += self._usable(path, _read_aloud(path))
        if not self.sets:
            log.info(
                "no labelled set is named (see --data.root): training on rendered pictures alone"
            )
        if min(self.real_share) < 1:
            _ = self.materials
        self._held_out = held_out

    def use_only(self, place: str, samples: Sequence[Sample]) -> None:
        """Train on these samples alone, in place of `setup`. `place` names them in messages."""
        self._pools, self.real_share = [(self._usable(place, samples), 1.0)], (1.0, 1.0)

    def _usable(self, path: Path | str, samples: Sequence[Sample]) -> Sequence[Any]:
        items = self.items(samples)
        if not items:
            raise DataError(
                f"{path}: none of its {len(samples)} pictures has labels that this network can use"
            )
        return items

    def pick_real(self, chance: Chance, share_done: float) -> Any | None:
        """An item of a labelled set, or None when it is a rendered picture's turn."""
        first, last = self.real_share
        if not chance.happens(first + (last - first) * share_done):
            return None
        pools, weights = zip(*self._pools, strict=True)
        return chance.choice(chance.choices(pools, weights)[0])

    def train_dataloader(self) -> DataLoader[Batch]:
        assert self.trainer is not None
        progress = Progress(self.trainer.global_step, self.trainer.max_steps, max(1, self.workers))
        on_gpu = self.trainer.strategy.root_device.type == "cuda"
        return self.loader(self.workers, on_gpu, self.trainer.global_rank, progress)

    def loader(
        self, workers: int, pin_memory: bool, rank: int = 0, progress: Progress | None = None
    ) -> DataLoader[Batch]:
        """Training batches as tensors, without end."""
        stream = _Stream(self, rank, progress or Progress())
        return DataLoader(stream, batch_size=None, num_workers=workers, pin_memory=pin_memory)

    def val_dataloader(self) -> DataLoader[Batch]:
        batches: Any
        if self._held_out:
            batches = self.validation_batches(self._held_out)
        else:
            batches = list(islice(self.batches(Chance(f"validation {self.seed}"), Progress()), 8))
        return DataLoader(batches, batch_size=None)


def _read_aloud(path: Path) -> list[Sample]:
    found = open_set(path)
    log.info("%s", describe_set(path, found.format, found.samples))
    return found.samples


class _Stream(IterableDataset[Batch]):
    """Each process, worker and resumed run gets a seed of its own, so none repeats another."""

    def __init__(self, data: MixedData, rank: int, progress: Progress) -> None:
        self._data, self._rank, self._progress = data, rank, progress

    def __iter__(self) -> Iterator[Batch]:
        worker = get_worker_info()
        seed = f"{self._data.seed} {self._rank} {worker.id if worker else 0} {self._progress.start}"
        return self._data.batches(Chance(seed), self._progress)
