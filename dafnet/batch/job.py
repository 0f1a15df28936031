"""What a run is to make, and the name of every file that it writes."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from dafnet.batch.outputs.fingerprints import fingerprint
from dafnet.inputs import Decoding
from dafnet.writers.document import DOCUMENT_FORMATS

PREVIEWS = "index.files"
STATE = ".dafnet"
# Each kind of file: its folder below --out, and what follows the input's name.
PLACES = {
    "json": ("", ".json"),
    "mask": ("", ".mask.png"),
    "overlay": ("", ".overlay.jpg"),
    "crops": ("", ".crops"),
    "txt": ("", ".txt"),
    "md": ("", ".md"),
    "docx": ("", ".docx"),
    "xlsx": ("", ".xlsx"),
    "hocr": ("", ".hocr"),
    "alto": ("", ".alto.xml"),
    "pdf": ("", ".pdf"),
    "overlay preview": (PREVIEWS, ".overlay.jpg"),
    "mask preview": (PREVIEWS, ".mask.png"),
    "picture preview": (PREVIEWS, ".picture.jpg"),
    # Stands in for `json`, so that a later run can put a skipped page into `csv` and `html`.
    "record": (STATE, ".json"),
    # In a folder without ledgers, it tells that the files for all pages of an input lack some.
    "incomplete": (STATE, ".incomplete"),
}
RUN_FILES = {"csv": "words.csv", "html": "index.html"}
# Editors look for these in place of the picture's own suffix.
EDITOR_SUFFIXES = {"page": ".xml", "labelme": ".json"}


def page_name(name: str, number: int, paged: bool) -> str:
    return f"{name}.p{number:04d}" if paged else name


def relative_path(kind: str, name: str) -> str:
    folder, suffix = PLACES[kind]
    return f"{folder}/{name}{suffix}" if folder else name + suffix


def as_unicode(name: str) -> str:
    """A file name that UTF-8 can hold, whatever its bytes and the locale are."""
    return name.encode(errors="surrogateescape" if os.name == "posix" else "replace").decode(
        errors="replace"
    )


@dataclass(frozen=True)
class Job:
    """The settings of a run.

    Attributes:
        out: The folder of results. Without it there are no formats, and only words are read.
        formats: Of `dafnet.choices.FORMATS`, and `crops`.
        mode: One of `dafnet.choices.MODES`.
        debug_dir: The folder for each stage's picture.
        skip_existing: Whether results that were made in the same way count as done.
        text_layer: One of `dafnet.choices.TEXT_LAYERS`.
        reader: The `reader_fingerprint` of the method, its models and its options.
    """

    out: Path | None = None
    formats: frozenset[str] = frozenset()
    mode: str = "auto"
    decoding: Decoding = field(default_factory=Decoding)
    debug_dir: Path | None = None
    skip_existing: bool = False
    text_layer: str = "auto"
    reader: str = ""

    def path(self, kind: str, name: str) -> Path:
        assert self.out is not None
        return self.out / relative_path(kind, name)

    def page_fingerprint(self, digest: str) -> str:
        """Of all that a page's files depend on. `digest` is the input's."""
        return fingerprint(digest, self.reader, self.mode, self.decoding.dpi)

    def document_fingerprint(self, kind: str, digest: str, numbers: Sequence[int]) -> str:
        """Of all that a file for the pages `numbers` depends on."""
        text_layer = self.text_layer if kind == "pdf" else None
        return fingerprint(self.page_fingerprint(digest), numbers, text_layer)

    @property
    def folders(self) -> list[Path]:
        return [folder for folder in (self.out, self.debug_dir) if folder is not None]

    @property
    def needs_words(self) -> bool:
        return self.formats != {"mask"}

    @property
    def needs_mask(self) -> bool:
        return not self.formats.isdisjoint(("mask", "html"))

    @property
    def has_run_files(self) -> bool:
        return not self.formats.isdisjoint(RUN_FILES)

    @cached_property
    def record_kind(self) -> str | None:
        """The kind of file that a page's words can be restored from."""
        return "json" if "json" in self.formats else "record" if self.has_run_files else None

    @cached_property
    def page_kinds(self) -> list[str]:
        """The files that each page gets, in the order of writing."""
        kinds: list[str] = [kind for kind in ("crops", "mask", "overlay") if kind in self.formats]
        if "html" in self.formats:
            kinds += ["overlay preview", "mask preview", "picture preview"]
        return [*kinds, self.record_kind] if self.record_kind else kinds

    @cached_property
    def editor_kinds(self) -> list[str]:
        """The files that each page gets to be corrected in an editor."""
        return [kind for kind in EDITOR_SUFFIXES if kind in self.formats]

    @cached_property
    def document_kinds(self) -> list[str]:
        """The files that each input gets for all its pages."""
        return [kind for kind in DOCUMENT_FORMATS if kind in self.formats]
