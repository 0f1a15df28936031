"""Where the modules and public names of release 0.1.0 are now, so that its programs keep working.

An old module's name imports the very module that took its place.
"""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from importlib.machinery import ModuleSpec
from operator import attrgetter
from types import ModuleType
from typing import Any


def _each(pattern: str, names: str) -> dict[str, str]:
    return {name: pattern.format(name) for name in names.split()}


# Old package: {its module: where that is now}. All paths are below `dafnet`.
MODULES = {
    "batch": _each("{}", "atomic pool"),
    "classical": {"pictures": "imaging.pictures"},
    "pipeline": {"layout": "layout.order", "rivals": "pipeline.candidates"}
    | _each("{}", "method ocr")
    | _each("finding.{}", "binarizer closer detection masks word_plane")
    | _each("imaging.{}", "crops geometry")
    | _each("reading.{}", "assembly ctc decoding glyph lines networks prior recognition")
    | _each("runtime.{}", "models stem"),
    "training": {"export": "export.onnx_file"} | _each("export.{}", "quantization rewriting"),
}
# Today's module: {old name: new name, or `module:name` if it lives elsewhere}.
NAMES = {
    "classical.thresholds": _each(
        "imaging.thresholds:{}", "LEAST_WINDOW WINDOWS_ACROSS local_statistics"
    ),
    "datasets.samples": _each(
        "datasets.masks:{}", "Colour MASK_BACKGROUND MASK_TEXT MASK_UNSCORED"
    ),
    "finding.detection": {"Survey": "Detections", "survey": "detect"},
    "finding.masks": {"CROP_LOOKS": "CROP_SCALES", "SECOND_LOOK": "SECOND_SCALE"},
    "pipeline.candidates": {
        "Account": "Candidate",
        "LEAST_MERIT": "LEAST_SCORE",
        "WINNING_MERIT": "WINNING_SCORE",
    },
    "reading.lines": {"OWN_SCRIPT": "reading.habits:OWN_SCRIPT"},
    "reading.recognition": {"FIRST_LOOK": "PLAIN_CROP", "FURTHER_LOOKS": "AUGMENTATIONS"},
    "synthesis.corpus": {"TEXT_SUFFIXES": "synthesis.text_files:TEXT_SUFFIXES"},
    "training.data.base": {"ROOT": "training.data.places:ROOT"},
}
# Today's module: [(class or function, old attribute or argument, new one)].
MEMBERS = {
    "finding.detection": [("Detection", "merit", "adjusted_score")],
    "finding.masks": [(each, "survey", "detections") for each in ("page_mask", "scene_mask")],
    "pipeline.candidates": [("Candidate", "worth", "expected_letters")],
    "reading.recognition": [("Recognized", "merit", "score")],
}


class OldNames:
    """An import hook: it finds old modules, and gives today's their old names once they load."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        root, _, inner = name.partition(".")
        if root != "dafnet":
            return None
        package, _, last = inner.rpartition(".")
        if new := MODULES.get(package, {}).get(last):
            return ModuleSpec(name, _Alias(f"dafnet.{new}"))  # type: ignore[arg-type]
        if inner in MODULES or inner in NAMES or inner in MEMBERS:
            for finder in sys.meta_path:
                if not isinstance(finder, OldNames) and (spec := finder.find_spec(name, path)):
                    spec.loader = _Restoring(spec.loader, inner)  # type: ignore[assignment]
                    return spec
        return None


class _Alias:
    def __init__(self, new: str) -> None:
        self._new = new

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import gives what it finds in `sys.modules` afterwards.
        sys.modules[module.__name__] = import_module(self._new)


class _Restoring:
    def __init__(self, loader: Any, inner: str) -> None:
        self._loader, self._inner = loader, inner

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        vars(module)["__getattr__"] = _lookup(module, self._inner)
        for name, old, new in MEMBERS.get(self._inner, ()):
            owner = getattr(module, name)
            if isinstance(owner, type):
                setattr(owner, old, property(attrgetter(new)))
            else:
                setattr(module, name, _also_taking(owner, old, new))


def _lookup(module: ModuleType, inner: str) -> Callable[[str], Any]:
    names = NAMES.get(inner, {})

    def find(name: str) -> Any:
        if name in MODULES.get(inner, ()):
            return import_module(f"{module.__name__}.{name}")
        if name in names:
            home, _, new = names[name].rpartition(":")
            return getattr(import_module(f"dafnet.{home}") if home else module, new)
        if name == "__all__" and names:  # For `from module import *`.
            return [*names, *(each for each in vars(module) if not each.startswith("_"))]
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    return find


def _also_taking(function: Callable[..., Any], old: str, new: str) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        if old in named:
            return function(*arguments, **{new: named.pop(old)}, **named)
        return function(*arguments, **named)

    return call
