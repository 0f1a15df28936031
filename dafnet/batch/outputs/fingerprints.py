"""Short digests of what a result depends on, by which `--skip-existing` knows it to be current."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dafnet.errors import ModelError
from dafnet.runtime.models import SHIPPED, TWIN_SUFFIX
from dafnet.system.atomic import file_digest
from dafnet.text.letters import LETTERS_FILE


def fingerprint(*values: object) -> str:
    """A hash of values that JSON can hold."""
    return hashlib.blake2b(json.dumps(values).encode(), digest_size=16).hexdigest()


def reader_fingerprint(arguments: Mapping[str, Any]) -> str:
    """A hash of the keyword arguments of `OCR`, with the models' contents and without the device.

    So a run can resume on another machine, and a model that was overwritten is noticed.
    """
    names = [path.name for path in SHIPPED.glob("*.onnx") if not path.name.endswith(TWIN_SUFFIX)]
    models = {name: _model_digest(name, arguments["models"]) for name in [*names, LETTERS_FILE]}
    scripts = {name.strip().lower() for name in (arguments["scripts"] or "").split(",")} - {""}
    return fingerprint(
        arguments["method"], sorted(models.items()), sorted(scripts), arguments["min_confidence"]
    )


def _model_digest(name: str, folder: Path | None) -> str:
    path = folder / name if folder and (folder / name).exists() else SHIPPED / name
    try:
        return file_digest(path)
    except OSError as error:
        raise ModelError(f"{path}: cannot be read ({error.strerror})") from error
