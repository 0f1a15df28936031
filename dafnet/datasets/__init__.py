"""Labelled sets and benchmark formats. Nothing here imports torch."""

from dafnet.datasets.jsonl import read_jsonl as read_set
from dafnet.datasets.samples import Sample, WordLabel
from dafnet.datasets.splitting import split

__all__ = ["Sample", "WordLabel", "read_set", "split"]
