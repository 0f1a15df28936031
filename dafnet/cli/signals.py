"""Ending on SIGTERM as on Ctrl-C, so that drafts and temporary files are removed."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")


class Terminated(BaseException):
    """A signal has asked the process to end."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.exit_code = 128 + number


@contextmanager
def terminating_cleanly() -> Iterator[None]:
    """Raise `Terminated` on a signal. One that is ignored, as under nohup, stays so."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    known = [getattr(signal, name) for name in _NAMES if in_main_thread and hasattr(signal, name)]
    numbers = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]

    def stop(received: int, frame: object) -> None:
        # `timeout` signals the process and then its group. The second must not cut the cleanup.
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
        raise Terminated(received)

    try:
        for number in numbers:
            signal.signal(number, stop)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
