"""Carrying a proofreader's `labels.jsonl` into the pages that were read."""

from dafnet.corrections.replacement import apply_corrections
from dafnet.corrections.rows import CorrectedPage, Correction, Corrections

__all__ = ["CorrectedPage", "Correction", "Corrections", "apply_corrections"]
