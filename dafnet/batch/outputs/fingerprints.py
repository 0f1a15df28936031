"""Short digests of what a result depends on, by which `--skip-existing` knows it to be current."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dafnet.errors import ModelError
from dafnet.runtime.models import model_names, model_path
from dafnet.system.atomic import file_digest


def fingerprint(*values: object) -> str:
    """A hash of values that JSON can hold."""
    return hashlib.blake2b(json.dumps(values).encode(), digest_size=16).hexdigest()


def reader_fingerprint(arguments: Mapping[str, Any]) -> str:
    """A hash of the keyword arguments of `OCR`, with the models' contents and without the device.

    So a run can resume on another machine, and a model that was overwritten is noticed.
    """
    models = {name: _digest(model_path(name, arguments["models"])) for name in model_names()}
    scripts = {name.strip().lower() for name in (arguments["scripts"] or "").split(",")} - {""}
    return fingerprint(
        arguments["method"], sorted(models.items()), sorted(scripts), arguments["min_confidence"]
    )


def _digest(path: Path) -> str:
    try:
        return file_digest(path)
    except OSError as error:
        raise ModelError(f"{path}: cannot be read ({error.strerror})") from error
