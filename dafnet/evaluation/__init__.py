"""Measuring a method on a labelled set."""

from dafnet.evaluation.run import Evaluation, evaluate

__all__ = ["Evaluation", "evaluate"]
