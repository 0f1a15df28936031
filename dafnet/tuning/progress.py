"""Showing how far a training is, and ending it early on Ctrl-C."""

import logging
import signal
import sys
import threading
from contextlib import ExitStack
from typing import Self

from rich.console import Console
from rich.progress import Progress

_PLAIN_LINES = 10
log = logging.getLogger(__name__)


class TrainingProgress(ExitStack):
    """A bar on a terminal, and a line for each tenth elsewhere."""

    def __init__(self, title: str, minutes: float) -> None:
        super().__init__()
        self._title, self._minutes = title, minutes
        self._bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
        self._task = self._bar.add_task(title, total=1)
        self._lines = 0
        self._stopped = False

    def __enter__(self) -> Self:
        log.info("%s for %.3g minutes; Ctrl-C ends it early", self._title, self._minutes)
        if threading.current_thread() is threading.main_thread():
            self.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, self._stop))
        if sys.stderr.isatty():
            self.enter_context(self._bar)
        return self

    def advance(self, done: float) -> bool:
        """Returns whether to go on."""
        self._bar.update(self._task, completed=done)
        if not sys.stderr.isatty() and int(done * _PLAIN_LINES) > self._lines:
            self._lines = int(done * _PLAIN_LINES)
            log.info("%s: %.0f%%", self._title, 100 * done)
        return not self._stopped

    def _stop(self, *_: object) -> None:
        """What was learnt so far is still exported, unless a second Ctrl-C follows."""
        self._stopped = True
        signal.signal(signal.SIGINT, signal.default_int_handler)
