"""What the writer of a format with one file for the whole run is given."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dafnet.results import Page

# A page of an earlier run's file: its source, its number, and any data that can be pickled.
EarlierPage = tuple[str, int, Any]


@dataclass(frozen=True)
class PageRead:
    """A page that was read, or restored from an earlier run.

    Attributes:
        name: What the page's own files are called, before their suffixes.
        paged: Whether its input is a document, whose results carry page numbers.
        path: Of its input; empty for a pipe.
    """

    page: Page
    name: str
    paged: bool
    path: str = ""


@dataclass(frozen=True)
class RunResults:
    """All that a run has read.

    Attributes:
        earlier_file: The file that is being replaced, if there is one.
        pages: Takes the pages of that file, or `()`. Yields, in order, the data of those that are
            still valid and a `PageRead` for each page of this run.
        failures: The run's error messages.
    """

    earlier_file: Path | None
    pages: Callable[[Iterable[EarlierPage]], Iterator[Any]]
    failures: Sequence[str]
