"""Ending on SIGTERM as on Ctrl-C, so that half-written and temporary files are removed."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")


class Terminated(BaseException):
    """A signal has asked the process to end."""

    def __init__(self, signum: int) -> None:
        super().__init__(signum)
        self.exit_code = 128 + signum


@contextmanager
def terminating_cleanly() -> Iterator[None]:
    """Raise `Terminated` on a signal. One that is ignored, as under nohup, stays so."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    known = [getattr(signal, name) for name in _NAMES if in_main_thread and hasattr(signal, name)]
    handled = [signum for signum in known if signal.getsignal(signum) == signal.SIG_DFL]

    def stop(received: int, frame: object) -> None:
        # `timeout` signals the process and then its group. The second must not stop cleanup.
        for signum in handled:
            signal.signal(signum, signal.SIG_IGN)
        raise Terminated(received)

    try:
        for signum in handled:
            signal.signal(signum, stop)
        yield
    finally:
        for signum in handled:
            signal.signal(signum, signal.SIG_DFL)
