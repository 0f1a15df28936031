"""The classical Bangla systems and the thresholds, behind the interface of the default method."""

from dafnet.classical.thresholds import THRESHOLDS, Threshold
from dafnet.errors import UsageError
from dafnet.pipeline.method import Method
from dafnet.pipeline.models import ModelStore


def build_method(name: str, store: ModelStore) -> Method:
    """The method that `--method` names."""
    if name in THRESHOLDS:
        return Threshold(THRESHOLDS[name])
    raise UsageError(f"unknown classical method {name!r}")
