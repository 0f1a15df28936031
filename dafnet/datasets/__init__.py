"""Labelled sets and benchmark formats. Nothing here imports torch."""

from dafnet.datasets.registry import FORMATS, open_set, read_set
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.datasets.splitting import split

__all__ = ["FORMATS", "Sample", "WordLabel", "open_set", "read_set", "split"]
