"""What dafnet wrote into `--out`, and from what. Every result is written through a ledger.

A file that is as dafnet wrote it may be replaced or removed. Any other file keeps its bytes: in
its place if dafnet has nothing new to put there, and otherwise as `NAME.kept-1`.

Each page, each document and the run have a ledger of their own, so workers never share one. A
ledger holds file names and checksums, and no text.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from dafnet.batch.job import Job
from dafnet.batch.outputs.fingerprints import fingerprint
from dafnet.inputs.kinds import is_result
from dafnet.system.atomic import PendingFile, exists, file_digest, move_aside, whole_file, writing
from dafnet.system.seal import is_untouched
from dafnet.writers.formats import FORMATS, PREVIEWS, STATE, format_of, kinds_of

# The fingerprint of a result that has to be made again: it is incomplete, or its input is damaged.
UNFINISHED = ""
# The fingerprint of a file that an interrupted run may have replaced without recording it.
_UNCERTAIN = "uncertain"


class LedgerEntry(NamedTuple):
    """The fingerprint of a file's input and settings, and its digest as written, if known."""

    fingerprint: str
    digest: str | None


class Ledger:
    """As a context, it is saved at the end.

    Attributes:
        fingerprint: Of the input and settings; recorded for each file that is written next.
        inputs: For files that cover several inputs, the digest of each by its name.
        notes: What the user is to be told about files that were kept.
    """

    def __init__(self, job: Job, scope: Literal["page", "document", "run"], name: str = "") -> None:
        self.fingerprint = UNFINISHED
        self.inputs: dict[str, dict[str, str]] = {}
        self.notes: list[str] = []
        self._out = job.out or Path()
        # Not the result's own name, which may be as long as the file system allows.
        self._path = self._out / STATE / "ledgers" / fingerprint(scope, name)
        self._entries: dict[Path, LedgerEntry] = {}
        self._was_interrupted = self._is_changing = False
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            self._load()

    def __enter__(self) -> "Ledger":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._is_changing:
            # The first failure is the one to report.
            with suppress(*([Exception] if failure else [])):
                self._save(changing=False)

    @property
    def paths(self) -> list[Path]:
        return list(self._entries)

    def is_unrecorded(self, path: Path) -> bool:
        """Whether a file is there that the user wrote, or a release that kept no ledgers."""
        return path not in self._entries and exists(path)

    def may_adopt(self, path: Path) -> bool:
        return self.is_unrecorded(path) and not self._was_interrupted and not _is_truncated(path)

    def adopt(self, path: Path) -> None:
        """Count an unrecorded file as current. It may hold corrections, so it stays protected."""
        self._mark_changing()
        self._entries[path] = LedgerEntry(self.fingerprint, None)

    def is_current(self, path: Path) -> bool:
        """Whether the file is there, corrected or not, and has the current fingerprint."""
        entry = self._entries.get(path)
        made_alike = entry is not None and entry.fingerprint == self.fingerprint != UNFINISHED
        return made_alike and exists(path) and not _is_truncated(path)

    def skip(self, path: Path) -> None:
        """Leave a current file as it is, and make a note if it was corrected."""
        entry = self._entries.get(path)
        with suppress(OSError):
            if entry and entry.digest not in (None, file_digest(path)):
                self._note_kept(path)

    def write(self, path: Path, data: bytes) -> None:
        with whole_file(path, self.commit) as file, writing(path):
            file.write(data)

    def update(self, path: Path, data: bytes) -> None:
        """Replace a file that is as dafnet wrote it, and keep its fingerprint. Any other stays."""
        entry = self._entries.get(path)
        with writing(path):
            is_ours = entry and exists(path) and entry.digest == file_digest(path)
            if entry and is_ours and path.read_bytes() != data:
                self.fingerprint = entry.fingerprint
                self.write(path, data)

    def commit(self, pending: PendingFile) -> None:
        path, digest = pending.path, pending.digest()
        self._mark_changing()
        entry = self._entries.get(path)
        with writing(path):
            may_hold_edits = self.may_hold_edits(path, digest)
        if may_hold_edits and entry and entry.digest == digest and entry.fingerprint != _UNCERTAIN:
            pending.discard()
            self._note_kept(path)
        else:
            if may_hold_edits:
                self._move_aside(path)
            self._entries[path] = LedgerEntry(_UNCERTAIN, entry.digest if entry else None)
            pending.commit()
        self._entries[path] = LedgerEntry(self.fingerprint, digest)

    def remove(self, path: Path) -> None:
        """Delete a file that is no longer a result, or rename it if the user may have edited it."""
        if path not in self._entries and not exists(path):
            return
        self._mark_changing()
        with writing(path):
            if self.may_hold_edits(path):
                self._move_aside(path)
            else:
                path.unlink(missing_ok=True)
        self._entries.pop(path, None)

    def may_hold_edits(self, path: Path, new_digest: str | None = None) -> bool:
        """Whether somebody's work could be lost with the file."""
        if not exists(path) or _is_truncated(path) or path.is_relative_to(self._out / STATE):
            return False
        entry = self._entries.get(path)
        if file_digest(path) in (new_digest, entry and entry.digest):
            return False
        if entry and entry.digest:
            return True
        is_crop = path.parent.suffix == format_of("crops").suffix
        if is_crop or path.is_relative_to(self._out / PREVIEWS):
            return not has_result_mark(path)
        for_editor = any(path.suffix == FORMATS[kind].suffix for kind in kinds_of("editor"))
        return not (for_editor and is_untouched(path.read_bytes()))

    def _move_aside(self, path: Path) -> None:
        entry = self._entries.get(path)
        was_ours = entry and entry.digest
        cause = "was changed since dafnet wrote it" if was_ours else "may be your work"
        self.notes.append(f"{path} {cause}, and is kept as {move_aside(path)}")

    def _note_kept(self, path: Path) -> None:
        if not path.is_relative_to(self._out / STATE):
            self.notes.append(f"{path} was changed since dafnet wrote it, and is kept as it is")

    def _mark_changing(self) -> None:
        """Flag the ledger before files change, so that after a kill none counts as current."""
        if not self._is_changing:
            self._save(changing=True)

    def _load(self) -> None:
        stored = json.loads(self._path.read_bytes())
        self._was_interrupted, self.inputs = stored["changing"], dict(stored["inputs"])
        for name, (made_from, digest) in stored["files"].items():
            # A folder of results may come from someone else, and must not name files outside it.
            if not Path(name).anchor and ".." not in Path(name).parts:
                made_from = _UNCERTAIN if self._was_interrupted else made_from
                self._entries[self._out / name] = LedgerEntry(made_from, digest)

    def _save(self, changing: bool) -> None:
        files = {p.relative_to(self._out).as_posix(): entry for p, entry in self._entries.items()}
        if files or changing:
            stored = {"changing": changing, "files": files, "inputs": self.inputs}
            with whole_file(self._path) as file, writing(self._path):
                file.write(json.dumps(stored, sort_keys=True).encode())
        else:
            with writing(self._path):
                self._path.unlink(missing_ok=True)
        self._is_changing = changing


def has_result_mark(path: Path) -> bool:
    with path.open("rb") as file:
        return is_result(file)


def _is_truncated(path: Path) -> bool:
    """Whether the file is empty in a format that never is, as happens after a power cut."""
    suffixes = tuple(row.suffix for row in FORMATS.values() if row.may_be_empty)
    return not path.name.endswith(suffixes) and path.stat().st_size == 0
