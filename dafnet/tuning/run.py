"""The steps of `dafnet tune`."""

import json
import logging
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from dafnet.batch.outputs.locking import locked
from dafnet.datasets import Sample, split
from dafnet.errors import DataError, ModelError
from dafnet.system import shipped
from dafnet.system.atomic import check_writable, write_whole, writing
from dafnet.system.memory import keep_freed_memory
from dafnet.system.shell import quote
from dafnet.training.checkpoints import build_task, load_task, save_weights
from dafnet.training.data.base import read_and_log
from dafnet.training.fine_tuning import FineTuning, choose_device
from dafnet.tuning import labels, models
from dafnet.tuning.progress import TrainingProgress
from dafnet.tuning.scores import Scores, goal, score

# The kinds of model behind a name of `Plan.networks`, where they are several.
_MODELS = {"layout": ("layout", "order")}
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    """What `tune` is to do.

    Attributes:
        labels: A set, as `read_set` takes it.
        networks: Of `reader`, `script`, `binarizer` and `layout`. They share the `minutes`.
        start: A folder that an earlier run wrote. Without it, the shipped weights.
        holdout: Share of the pictures that is kept out to measure on.
        fonts: Font files or folders to render the rehearsed text in.
    """

    labels: str
    out: Path
    minutes: float = 10
    networks: Sequence[str] = ("reader",)
    start: Path | None = None
    holdout: float = 0.2
    fonts: Sequence[str] = ()
    device: str = "auto"
    seed: int = 0


@dataclass(frozen=True)
class Outcome:
    """The networks that were tuned, the steps and processor seconds of each model, and errors."""

    networks: Sequence[str]
    steps: dict[str, int]
    cpu_seconds: dict[str, float]
    before: Scores
    after: Scores

    @property
    def has_gained(self) -> bool:
        names = filter(None, (goal(network, self.before) for network in self.networks))
        return any(self.after[name].errors < self.before[name].errors for name in names)


def tune(plan: Plan) -> Outcome:
    device = choose_device(plan.device)
    training, held_out = _samples(plan)
    networks = _networks(plan, training)
    tunings = {network: _tunings(plan, network, training) for network in networks}
    every = [tuning for own in tunings.values() for tuning in own]
    check_writable(plan.out)
    keep_freed_memory()
    with locked([plan.out]), TemporaryDirectory() as folder:
        words, signs = models.render_samples(Path(folder))
        pages = models.render_pages(Path(folder)) if "layout" in networks else []
        pictures = models.calibration_pictures(Path(folder), training, signs)
        log.info("measuring on the pictures that are kept out: %d", len(held_out))
        before = score(plan.start, networks, held_out, words, pages)
        cpu_seconds = {}
        for tuning, sharing in ((each, len(own)) for own in tunings.values() for each in own):
            kind, minutes = tuning.task.kind, plan.minutes / len(networks) / sharing
            started = time.process_time()
            with TrainingProgress(f"training the {kind} on {device.type}", minutes) as progress:
                tuning.run(60 * minutes, device, progress.advance)
            cpu_seconds[kind] = round(time.process_time() - started, 1)
            log.info("trained the %s for %d steps", kind, tuning.steps)
        _write_models(plan, every, pictures)
        thresholds = {}
        # The thresholds do not depend on the layout.
        if networks != ["layout"]:
            log.info("fitting the thresholds")
            with writing(plan.out):
                thresholds = models.refit_thresholds(plan.out, training, signs)
        log.info("measuring again")
        after = score(plan.out, networks, held_out, words, pages)
        steps = {each.task.kind: each.steps for each in every}
        outcome = Outcome(networks, steps, cpu_seconds, before, after)
        kept_out = [f"{s.image}, {s.key or f'page {s.page}'}" for s in held_out]
        record = asdict(outcome) | asdict(plan) | {"thresholds": thresholds, "held_out": kept_out}
        text = json.dumps(record, indent=1, default=str)
        write_whole(plan.out / models.RECORD, f"{text}\n".encode())
    return outcome


def _samples(plan: Plan) -> tuple[list[Sample], list[Sample]]:
    samples = read_and_log(plan.labels)
    if len(samples) > labels.MAX_PICTURES:
        samples = split(samples, labels.MAX_PICTURES / len(samples), plan.seed)[1]
        log.info("taking %d of them at random; `dafnet train` can use all", len(samples))
    samples = labels.loadable(samples)
    if "script" in plan.networks:
        samples = list(map(labels.with_scripts, samples))
    useful = [s for s in samples if any(labels.teaches(kind, s) for kind in plan.networks)]
    if not useful:
        needs = "; ".join(f"the {kind} needs {labels.NEEDS[kind]}" for kind in plan.networks)
        others = [kind for kind in labels.NEEDS if any(labels.teaches(kind, s) for s in samples)]
        hint = f"; these labels can tune --networks {','.join(others)}" if others else ""
        raise DataError(f"{plan.labels}: nothing to learn from: {needs}{hint}")
    return labels.hold_out(plan.labels, useful, plan.holdout, plan.seed)


def _networks(plan: Plan, training: Sequence[Sample]) -> list[str]:
    kinds = [kind for kind in plan.networks if any(labels.teaches(kind, s) for s in training)]
    for kind in plan.networks:
        if kind not in kinds:
            log.warning("warning: the %s is not tuned, as it needs %s", kind, labels.NEEDS[kind])
    return kinds


def _tunings(plan: Plan, network: str, training: Sequence[Sample]) -> list[FineTuning]:
    samples = [sample for sample in training if labels.teaches(network, sample)]
    log.info("preparing the pictures that the %s learns from: %d", network, len(samples))
    return [_tuning(plan, kind, samples) for kind in _MODELS.get(network, (network,))]


def _tuning(plan: Plan, kind: str, samples: Sequence[Sample]) -> FineTuning:
    old = load_task(_checkpoint(plan.start, kind), kind)
    task = build_task(kind, labels.wider_settings(kind, old.settings, samples))
    if added := task.row_labels(task.settings)[len(old.row_labels(old.settings)) :]:
        log.info("new to the %s: %s", kind, " ".join(map(repr, added)))
    return FineTuning(old, task, samples, plan.labels, fonts=list(plan.fonts), seed=plan.seed)


def _checkpoint(start: Path | None, kind: str) -> Path:
    if start is None:
        return shipped.folder("checkpoints") / f"{kind}.ckpt"
    if not start.is_dir():
        raise ModelError(f"{start}: not a folder of models; name one that `dafnet tune` wrote")
    has_model, has_weights = ((start / f"{kind}.{end}").exists() for end in ("onnx", "ckpt"))
    if has_model != has_weights:
        weights = quote(start / f"{kind}.ckpt")
        remedy = f"`dafnet export CHECKPOINT --out {quote(start)} --weights {weights}` writes both"
        raise ModelError(f"{start}: needs both {kind}.onnx and {kind}.ckpt; {remedy}")
    return start / f"{kind}.ckpt" if has_weights else _checkpoint(None, kind)


def _write_models(plan: Plan, tunings: Sequence[FineTuning], pictures: Sequence[Path]) -> None:
    """The checkpoints come first, so that a failed export does not cost the training."""
    with writing(plan.out):
        models.make_room(plan.out, plan.start)
        for tuning in tunings:
            save_weights(tuning.task, plan.out / f"{tuning.task.kind}.ckpt")
        for tuning in tunings:
            log.info("exporting the %s", tuning.task.kind)
            models.export_for_cpu(tuning.task, plan.out, pictures)
