"""Ctrl-C and SIGTERM: the step is finished and saved, and the run says how to go on."""

import logging
import os
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lightning import Callback, LightningModule, Trainer

from dafnet.system.shell import quote

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_STARTS = ("--resume", "--init")
# A launcher may pass on a Ctrl-C that the terminal has already delivered.
_DUPLICATE_SECONDS = 1
log = logging.getLogger(__name__)


class Stopped(BaseException):
    """A signal has ended the run, and the user has been told."""

    def __init__(self, exit_code: int) -> None:
        super().__init__(exit_code)
        self.exit_code = exit_code


class SaveOnSignal(Callback):
    """Waits for the end of the step, since in the middle of one the weights are half updated."""

    def __init__(self, folder: str, arguments: Sequence[str]) -> None:
        self._path, self._arguments = Path(folder) / "last.ckpt", arguments
        self._received: int | None = None
        self._received_at = 0.0

    @contextmanager
    def around_fit(self) -> Iterator[None]:
        """Restores the handlers afterwards."""
        before = {signum: signal.getsignal(signum) for signum in _SIGNALS}
        try:
            yield
        except SystemExit as error:
            # Lightning turns a KeyboardInterrupt into exit code 1.
            if isinstance(error.__context__, KeyboardInterrupt):
                raise KeyboardInterrupt from None
            raise
        finally:
            for signum, handler in before.items():
                _set_handler(signum, handler)

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        for signum in _SIGNALS:
            _set_handler(signum, self._on_signal)

    def on_train_batch_end(self, trainer: Trainer, *_: Any, **__: Any) -> None:
        # All processes must stop at the same step, whichever of them got the signal.
        if not trainer.strategy.reduce_boolean_decision(self._received is not None, all=False):
            return
        trainer.save_checkpoint(self._path, weights_only=False)
        if not trainer.is_global_zero:
            # Lightning kills the first process when another one fails.
            raise Stopped(0)
        command = resume_command(self._arguments, self._path)
        log.warning("stopped and saved at step %d. To go on:\n%s", trainer.global_step, command)
        raise Stopped(128 + (self._received or signal.SIGINT))

    def _on_signal(self, signum: int, frame: object) -> None:
        if self._received is None:
            self._received, self._received_at = signum, time.monotonic()
            # Not through logging, which the signal may have interrupted.
            os.write(2, b"\nfinishing this step to save it; Ctrl-C now stops without saving\n")
        elif signum == signal.SIGINT and time.monotonic() - self._received_at > _DUPLICATE_SECONDS:
            raise KeyboardInterrupt


def resume_command(arguments: Sequence[str], checkpoint: Path) -> str:
    """The call again, with `--resume` in place of what it started from."""
    kept = [
        argument
        for before, argument in zip(["", *arguments], arguments, strict=False)
        if before not in _STARTS and argument.partition("=")[0] not in _STARTS
    ]
    return " ".join(map(quote, ["dafnet", "train", *kept, "--resume", str(checkpoint)]))


def _set_handler(signum: int, handler: Any) -> None:
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signum, handler)
