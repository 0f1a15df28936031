"""`dafnet train`: train a network from a config."""

from collections.abc import Sequence


def main(arguments: Sequence[str]) -> int:
    from dafnet.training.run import train
    from dafnet.training.stopping import Stopped

    try:
        train(arguments)
    except Stopped as stop:
        return stop.exit_code
    return 0
