"""What the data modules share: their sources, their mixing and their seeding."""

import copy
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

import cv2
import lightning
from torch.utils.data import DataLoader

from dafnet.datasets import Sample, open_set, read_set, split
from dafnet.datasets.description import describe_set
from dafnet.errors import DataError, UsageError
from dafnet.synthesis.effects.backgrounds import Backgrounds
from dafnet.synthesis.fonts.library import FontLibrary
from dafnet.synthesis.materials import Materials
from dafnet.synthesis.rng import Rng
from dafnet.synthesis.text.corpus import Corpus
from dafnet.training.data.loading import Batch, Item, Loader, WorkerRank
from dafnet.training.data.paths import ConfigPaths
from dafnet.training.devices import choose_workers

# The validation split of a set given as `root`, when no validation set is named.
HOLDOUT = 0.2
DEFAULT_BATCH_SIZE = 32
# In a checkpoint, the samples that all processes together took for a step.
STEP_SAMPLES = "step_samples"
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
            If it holds none of `sets`, it is itself the labelled set to train on.
        sets: Labelled sets to train on, each with its weight among them.
        real_share: Share of samples from `sets` at the start and at the end of the run.
        validation: Labelled sets to validate on. With none, and no `holdout`, rendered pictures.
        holdout: Share of each of `sets` that is kept out of training, to validate on. By default
            none, or 0.2 where `root` is the set and `validation` is left out.
        fonts: Font files or folders. A script that has none there uses the packaged fonts.
        texts: UTF-8 files or folders of Bangla prose, or of word lists with a word a line.
        backgrounds: Sets of photographs without text.
        exclude: Name patterns of font and text files to leave out.
        book_fonts: Name patterns of the font files that printed text favours.
        batch_size: Samples in each process's batch. By default as the `schedule` says, or 32.
        workers: Processes that make batches; 0 makes them in the training process. By default
            none on a CPU, and for a GPU its share of the usable cores less one, up to 16.
        seed: Decides the split and every sample.
    """

    def __init__(
        self,
        root: str | None = None,
        sets: dict[str, float] | None = None,
        real_share: tuple[float, float] = (0.2, 0.3),
        validation: list[str] | None = None,
        holdout: float | None = None,
        fonts: list[str] | None = None,
        texts: list[str] | None = None,
        backgrounds: list[str] | None = None,
        exclude: list[str] | None = None,
        book_fonts: list[str] | None = None,
        batch_size: int | None = None,
        workers: int | None = None,
        seed: int = 0,
    ) -> None:
        super().__init__()
        if workers is not None and workers < 0:
            raise UsageError(f"data.workers must be 0 or more, not {workers}")
        others = [*(validation or ()), *(fonts or ()), *(texts or ()), *(backgrounds or ())]
        self._config_paths = ConfigPaths(root, sets or {}, others)
        self.root, self.sets = root, self._config_paths.sets
        self.real_share = real_share if self.sets else (0.0, 0.0)
        self.validation = self._config_paths.paths(validation)
        needs_holdout = self._config_paths.root_is_a_set and not self.validation
        self.holdout = HOLDOUT * needs_holdout if holdout is None else holdout
        self.fonts, self.texts = map(self._config_paths.paths, (fonts, texts))
        self.backgrounds = self._config_paths.paths(backgrounds)
        self.exclude, self.book_fonts = exclude or [], book_fonts or []
        self.batch_size, self.workers, self.seed = batch_size or DEFAULT_BATCH_SIZE, workers, seed
        self._pools: list[tuple[Sequence[Any], float]] = []
        self._held_out: list[Any] | None = None

    def items(self, samples: Sequence[Sample]) -> Sequence[Any]:
        """What this network can learn from, out of a set's samples."""
        raise NotImplementedError

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        """Training batches, without end."""
        raise NotImplementedError

    def validation_batches(self, items: Sequence[Any]) -> list[Batch]:
        """The items as they are, without augmentation."""
        raise NotImplementedError

    def check_targets(self, outputs: Sequence[str]) -> None:
        """After `setup`, refuse sets from which a network with these outputs could not learn."""

    def assign_worker(self, worker: WorkerRank) -> None:
        """Called in each process that makes batches, with its rank among this machine's."""

    def chunks(self, items: Sequence[Item]) -> list[Sequence[Item]]:
        """The items in groups of `batch_size`."""
        starts = range(0, len(items), self.batch_size)
        return [items[start : start + self.batch_size] for start in starts]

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
        if self._config_paths.root_is_a_set:
            log.info("%s holds none of the config's sets, and is taken as one set", self.root)
        for path, weight in self.sets.items():
            training, validation = split(read_and_log(path), self.holdout, self.seed)
            held_out += self.items(validation)
            self._pools.append((self._usable(path, training), weight))
        for path in self.validation:
            held_out += self._usable(path, read_and_log(path))
        if self.sets and self.holdout:
            log.info("%.0f%% of each set's pictures are held out", 100 * self.holdout)
        if not self.sets:
            log.info(
                "no labelled set is named (see --data.root): training on rendered pictures alone"
            )
        if min(self.real_share) < 1:
            _ = self.materials
        self._held_out = held_out

    def use_only(self, set_name: str, samples: Sequence[Sample]) -> None:
        """Train on these samples alone, in place of `setup`. `set_name` names them in messages."""
        self._pools, self.real_share = [(self._usable(set_name, samples), 1.0)], (1.0, 1.0)

    def _usable(self, path: Path | str, samples: Sequence[Sample]) -> Sequence[Any]:
        items = self.items(samples)
        if not items:
            raise DataError(
                f"{path}: none of its {len(samples)} pictures has labels that this network can use"
            )
        return items

    def pick_real(self, rng: Rng, share_done: float) -> Any | None:
        """An item of a labelled set, or None when it is a rendered picture's turn."""
        first, last = self.real_share
        if not rng.happens(first + (last - first) * share_done):
            return None
        pools, weights = zip(*self._pools, strict=True)
        return rng.choice(rng.choices(pools, weights)[0])

    def state_dict(self) -> dict[str, int]:
        assert self.trainer is not None
        batches = self.trainer.world_size * self.trainer.accumulate_grad_batches
        return {STEP_SAMPLES: self.batch_size * batches}

    def train_dataloader(self) -> DataLoader[Batch]:
        assert self.trainer is not None
        trainer, device = self.trainer, self.trainer.strategy.root_device
        process = WorkerRank(trainer.local_rank, trainer.num_devices)
        workers = choose_workers(device, process.count) if self.workers is None else self.workers
        progress = Progress(trainer.global_step, trainer.max_steps, max(1, workers))
        return self.loader(workers, device.type == "cuda", trainer.global_rank, progress, process)

    def loader(
        self,
        workers: int,
        pin_memory: bool,
        rank: int = 0,
        progress: Progress | None = None,
        process: WorkerRank | None = None,
    ) -> Loader:
        """Training batches as tensors, without end. `process` is among those on this machine."""
        # Under `spawn` a worker is sent this copy, and with a trainer it would get the model too.
        detached = copy.copy(self)
        detached.trainer, detached._held_out = None, []
        make = partial(detached._stream, rank, progress or Progress(), process or WorkerRank())
        return Loader(make, workers, pin_memory)

    def _stream(
        self, rank: int, progress: Progress, process: WorkerRank, worker: WorkerRank
    ) -> Iterator[Batch]:
        """Each process, worker and resumed run gets a seed of its own, so none repeats another."""
        own = copy.copy(self)
        index = process.index * worker.count + worker.index
        own.assign_worker(WorkerRank(index, process.count * worker.count))
        return own.batches(Rng(f"{self.seed} {rank} {worker.index} {progress.start}"), progress)

    def val_dataloader(self) -> DataLoader[Batch]:
        batches: Any
        if self._held_out:
            batches = self.validation_batches(self._held_out)
        else:
            batches = list(islice(self.batches(Rng(f"validation {self.seed}"), Progress()), 8))
        return DataLoader(batches, batch_size=None)


def read_and_log(path: Path | str) -> list[Sample]:
    found = open_set(path)
    log.info("%s", describe_set(path, found.format, found.samples))
    return found.samples
