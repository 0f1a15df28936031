"""`dafnet train`: train a network from a config."""

from collections.abc import Sequence


def main(arguments: Sequence[str]) -> int:
    from dafnet.training.run import train

    train(arguments)
    return 0
