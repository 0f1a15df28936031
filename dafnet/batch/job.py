"""The settings of a run, and the files that follow from them."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from dafnet.batch.outputs.fingerprints import fingerprint
from dafnet.corrections import CorrectedPage, Corrections
from dafnet.inputs import Decoding
from dafnet.writers.formats import FORMATS, Scope, format_of, kinds_of, relative_path


def page_name(name: str, number: int, paged: bool) -> str:
    return f"{name}.p{number:04d}" if paged else name


def as_unicode(name: str) -> str:
    """A file name that UTF-8 can hold, whatever its bytes and the locale are."""
    errors = "surrogateescape" if os.name == "posix" else "replace"
    return name.encode(errors=errors).decode(errors="replace")


@dataclass(frozen=True)
class Job:
    """The settings of a run.

    Attributes:
        out: The folder of results. Without it there are no formats, and only words are read.
        formats: Keys of `dafnet.writers.formats.FORMATS`, and `crops`.
        mode: One of `dafnet.choices.MODES`.
        debug_dir: The folder for each stage's picture.
        skip_existing: Whether results that were made in the same way count as done.
        text_layer: One of `dafnet.choices.TEXT_LAYERS`.
        reader: The `reader_fingerprint` of the method, its models and its options.
        corrections: What replaces the readings.
        join: The name of the one document that all inputs make.
        joined_kinds: The formats of that document that are up to date.
        prints_markdown: Whether standard output gets `md` in place of `txt`.
    """

    out: Path | None = None
    formats: frozenset[str] = frozenset()
    mode: str = "auto"
    decoding: Decoding = field(default_factory=Decoding)
    debug_dir: Path | None = None
    skip_existing: bool = False
    text_layer: str = "auto"
    reader: str = ""
    corrections: Corrections | None = None
    join: str | None = None
    joined_kinds: tuple[str, ...] = ()
    prints_markdown: bool = False

    def path(self, kind: str, name: str) -> Path:
        assert self.out is not None
        return self.out / relative_path(kind, name)

    def page_fingerprint(self, digest: str, correction: CorrectedPage | None = None) -> str:
        """A hash of all that a page's files depend on. `digest` is the input's."""
        corrected = [repr(correction)] if correction else []
        return fingerprint(digest, self.reader, self.mode, self.decoding.dpi, *corrected)

    def document_fingerprint(self, kind: str, inputs: Sequence[str]) -> str:
        """A hash of all that a document's file depends on. `inputs` are `PageTask.document`s."""
        return fingerprint(inputs, self.text_layer if kind == "pdf" else None)

    @property
    def folders(self) -> list[Path]:
        return [folder for folder in (self.out, self.debug_dir) if folder is not None]

    @property
    def needs_words(self) -> bool:
        return self.formats != {"mask"}

    @property
    def needs_mask(self) -> bool:
        return any(format_of(kind).needs_mask for kind in self.formats)

    @cached_property
    def record_kind(self) -> str | None:
        """The kind of file that a page's words can be restored from."""
        is_joined = self.join and self.document_kinds
        return (
            "json" if "json" in self.formats else "record" if self.run_kinds or is_joined else None
        )

    @cached_property
    def page_kinds(self) -> list[str]:
        """The files that each page gets, in the order of writing. The words come last."""
        kinds = [kind for kind in self._chosen("page") if kind not in ("crops", "json")]
        rows = (row for kind, row in FORMATS.items() if kind in self.formats)
        kinds += [side for row in rows for side in row.side_files]
        if "crops" in self.formats:
            kinds.insert(0, "crops")
        return [*kinds, self.record_kind] if self.record_kind else kinds

    @cached_property
    def editor_kinds(self) -> list[str]:
        """The files that each page gets to be corrected in an editor."""
        return self._chosen("editor")

    @cached_property
    def document_kinds(self) -> list[str]:
        """The files that each input gets for all its pages, or with `join` all inputs together."""
        return self._chosen("document")

    @cached_property
    def run_kinds(self) -> list[str]:
        """The files that cover all inputs."""
        return self._chosen("run")

    def _chosen(self, scope: Scope) -> list[str]:
        return [kind for kind in kinds_of(scope) if kind in self.formats]
