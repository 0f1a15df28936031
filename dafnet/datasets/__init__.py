"""Labelled sets and benchmark formats. Nothing here imports torch."""

from dafnet.datasets.formats import FORMATS, read_set
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.datasets.splitting import split

__all__ = ["FORMATS", "Sample", "WordLabel", "read_set", "split"]
