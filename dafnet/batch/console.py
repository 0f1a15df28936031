"""What a run shows: text on standard output; errors, progress and the tally on standard error."""

import os
import re
import sys
from collections import Counter
from typing import Any

from dafnet.errors import DafnetError
from dafnet.results import Page
from dafnet.writers.text import PAGE_BREAK, page_text

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def one_line(message: str) -> str:
    """Escapes the line breaks and terminal control codes that a file's name may hold."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), message)


class Console:
    """As a context, it shows a progress bar on a terminal."""

    def __init__(self, total: int, shows_text: bool) -> None:
        self.tally: Counter[str] = Counter()
        # PDF pages whose existing text was replaced (True) or kept (False).
        self.text_layers: Counter[bool] = Counter()
        self.unread_words = 0
        self._total, self._shows_text = total, shows_text
        self.has_errors = self._has_markdown = False
        self._pages = 0
        self._progress: Any = None

    def __enter__(self) -> "Console":
        # Text that scrolls by on the same terminal is progress enough.
        if sys.stderr.isatty() and not (self._shows_text and sys.stdout.isatty()):
            self._progress = _progress_bar(self._total)
        return self

    def __exit__(self, *_: object) -> None:
        if self._progress:
            self._progress.stop()
        if self.text_layers:
            replaced, kept = self.text_layers[True], self.text_layers[False]
            pages = "page" if replaced == 1 else "pages"
            print(f"text layer: {replaced} {pages} replaced, {kept} kept", file=sys.stderr)
        if self.unread_words:
            words = "word" if self.unread_words == 1 else "words"
            print(f"{self.unread_words} {words} found and not read", file=sys.stderr)

    def page_read(self, page: Page) -> None:
        if self._shows_text:
            _print_text(PAGE_BREAK * bool(self._pages) + page_text(page))
        self._pages += 1
        self._advance(0)

    def show_markdown(self, text: str) -> None:
        if text:
            _print_text("\n" * self._has_markdown + text)
            self._has_markdown = True

    def input_ended(self, status: str, errors: list[str]) -> None:
        for message in errors:
            self.error(message)
        self.tally[status] += 1
        self._advance(1)

    def error(self, message: str) -> None:
        self.has_errors = True
        print(f"error: {one_line(message)}", file=sys.stderr)

    def note(self, message: str) -> None:
        print(f"note: {one_line(message)}", file=sys.stderr)

    def summary(self) -> str:
        tally = self.tally
        done, left = tally["with text"] + tally["without text"], self._total - tally.total()
        return (
            f"{done} done, {tally['without text']} without text, {tally['skipped']} skipped, "
            f"{tally['failed']} failed" + (f", {left} not reached" if left else "")
        )

    def _advance(self, files: int) -> None:
        if self._progress:
            self._progress.update(self._progress.task_ids[0], advance=files, pages=self._pages)


def _print_text(text: str) -> None:
    """In UTF-8, because no other encoding of a console holds Bangla."""
    if not hasattr(sys.stdout, "buffer"):  # As in a notebook.
        print(text, end="")
        return
    try:
        sys.stdout.buffer.write(text.encode())
        sys.stdout.flush()
    except OSError as error:
        # Python would try the same bytes again at exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise DafnetError(f"standard output cannot be written ({error.strerror})") from error


def _progress_bar(total: int) -> Any:
    from rich import console, progress

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "files, {task.fields[pages]} pages",
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console.Console(stderr=True, soft_wrap=True),
        refresh_per_second=4,
        redirect_stdout=False,
        transient=True,
    )
    bar.add_task("", total=total, pages=0)
    bar.start()
    return bar
