"""Finding, checking and running ONNX files. Each describes itself in its metadata."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime

from dafnet.choices import DEVICES
from dafnet.errors import ModelError, UsageError
from dafnet.runtime.stem import StemTable
from dafnet.text.letters import LETTERS_FILE, LetterModel

SHIPPED = Path(__file__).parent.parent / "weights"
# A file of the first format takes pictures. One of the second takes what its stem's table gives.
PLAIN_FORMAT, STEM_FORMAT = 1, 2
MODEL_FORMAT = STEM_FORMAT
STEM_KEY, THRESHOLDS_KEY = "stem", "thresholds"
# An optional input of a binarizer. If it is false, the stroke plane is not computed.
WANT_STROKES = "want_strokes"
_CPU, _CUDA = "CPUExecutionProvider", "CUDAExecutionProvider"
_ERRORS_ONLY = 4


def usable_cores() -> int:
    """The cores that this process may use, by its affinity and its container's quota."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    try:
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):
        return cores
    return max(1, min(cores, round(quota / period)))


def describe(kind: str, settings: dict[str, Any]) -> dict[str, str]:
    """The metadata that `Model` expects of a file."""
    return {
        "kind": kind,
        "format": str(PLAIN_FORMAT),
        "settings": json.dumps(settings, ensure_ascii=False),
    }


def runs_on_cpu(device: str) -> bool:
    return _providers(device) == [_CPU]


def _providers(device: str) -> list[str]:
    if device not in DEVICES:
        raise UsageError(f"unknown device {device!r}; choose from {', '.join(DEVICES)}")
    has_cuda = _CUDA in onnxruntime.get_available_providers()
    if device == "cuda" and not has_cuda:
        raise UsageError(
            "device cuda is not available: install onnxruntime-gpu in place of onnxruntime"
        )
    return [_CUDA, _CPU] if has_cuda and device != "cpu" else [_CPU]


class Model:
    """One ONNX file of a known kind. Several threads may run it at once."""

    def __init__(self, path: Path, kind: str, device: str = "cpu", threads: int = 1) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        options.log_severity_level = _ERRORS_ONLY
        # Every picture has another shape, so memory plans are never used again.
        options.enable_mem_pattern = False
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        providers = _providers(device)
        try:
            self._session = onnxruntime.InferenceSession(path.read_bytes(), options, providers)
        except OSError as error:
            raise ModelError(f"{path}: {error.strerror}") from error
        except Exception as error:  # ONNX Runtime's exceptions share no narrower base.
            raise ModelError(f"{path}: damaged, or not an ONNX file; export it again") from error
        if device == "cuda" and _CUDA not in self._session.get_providers():
            raise UsageError(
                "device cuda did not start: install the CUDA and cuDNN that onnxruntime-gpu needs"
            )
        self.path = path
        metadata = self._session.get_modelmeta().custom_metadata_map
        self.settings = _settings(path, kind, metadata)
        self.thresholds = _thresholds(path, metadata)
        self._stem = _stem(path, metadata, self._session.get_inputs()[0].shape[-1])
        switches = (each.name for each in self._session.get_overridable_initializers())
        self._no_strokes = {name: np.array(False) for name in switches if name == WANT_STROKES}
        self._input = self._session.get_inputs()[0].name
        self.outputs = [output.name for output in self._session.get_outputs()]

    def __call__(self, batch: np.ndarray, strokes: bool = True) -> list[np.ndarray]:
        """The outputs for uint8 pictures. Without `strokes`, that plane may come back empty."""
        feed = {self._input: self._stem(batch) if self._stem else batch}
        return self._session.run(None, feed if strokes else feed | self._no_strokes)


def _stem(path: Path, metadata: dict[str, str], width: int) -> StemTable | None:
    try:
        return StemTable.from_text(metadata[STEM_KEY], width) if STEM_KEY in metadata else None
    except ValueError as error:
        raise ModelError(f"{path}: its stem's table is damaged; export it again") from error


def _thresholds(path: Path, metadata: dict[str, str]) -> dict[str, float]:
    try:
        stored = json.loads(metadata.get(THRESHOLDS_KEY, "{}"))
        return {name: float(value) for name, value in stored.items()}
    except (ValueError, TypeError, AttributeError) as error:
        raise ModelError(f"{path}: its thresholds are damaged; export it again") from error


def _settings(path: Path, kind: str, metadata: dict[str, str]) -> dict[str, Any]:
    try:
        found, version, settings = (
            metadata["kind"],
            int(metadata["format"]),
            json.loads(metadata["settings"]),
        )
    except (KeyError, ValueError) as error:
        raise ModelError(f"{path}: not a dafnet model; write it with `dafnet export`") from error
    if found != kind:
        raise ModelError(f"{path}: holds a {found} model, not a {kind}")
    if version > MODEL_FORMAT:
        raise ModelError(f"{path}: has format {version}, which needs a newer dafnet")
    return settings


@dataclass(frozen=True)
class ModelStore:
    """Where models come from and how they run. A file in `folder` replaces the shipped one."""

    folder: Path | None = None
    device: str = "auto"
    threads: int = 1

    def __post_init__(self) -> None:
        _providers(self.device)
        if self.folder is None:
            return
        if not self.folder.is_dir():
            raise ModelError(f"{self.folder}: no such folder of models")
        names = [*sorted(path.name for path in SHIPPED.glob("*.onnx")), LETTERS_FILE]
        if not any((self.folder / name).exists() for name in names):
            raise ModelError(f"{self.folder}: holds none of {', '.join(names)}")

    def load(self, kind: str) -> Model:
        return Model(self._find(f"{kind}.onnx"), kind, self.device, self.threads)

    def letters(self) -> LetterModel:
        return LetterModel.load(self._find(LETTERS_FILE))

    def _find(self, name: str) -> Path:
        own = self.folder and self.folder / name
        return own if own and own.exists() else SHIPPED / name
