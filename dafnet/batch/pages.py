"""A worker's job: read one page and write its per-page files."""

from dataclasses import dataclass, replace
from pathlib import Path

from dafnet.batch.job import Job, as_unicode, page_name
from dafnet.batch.outputs import editor_files, page_files
from dafnet.batch.outputs.ledger import UNFINISHED, Ledger
from dafnet.batch.outputs.unrecorded import page_paths
from dafnet.batch.tasks import PageTask
from dafnet.corrections import apply_corrections
from dafnet.errors import InputError, UsageError
from dafnet.inputs import Picture, load_page
from dafnet.method import Request
from dafnet.ocr import OCR
from dafnet.results import Page
from dafnet.system.atomic import DiskFull, WriteError, writing
from dafnet.writers.document import OutputPage
from dafnet.writers.flow.clippings import clip_page
from dafnet.writers.formats import FORMATS
from dafnet.writers.rasters import mask_of


@dataclass(frozen=True)
class PageOutcome:
    """The result of a task. It holds no pixels, so it is cheap to send between processes.

    Attributes:
        output: For the document writers. A skipped page may have none; a damaged one has it.
        skipped: Whether the page's own files were all there, and none was written.
        notes: About files of the user's that were kept.
        is_confirmed: Whether reading the page gave the words of its unrecorded results.
        deferred_json: The fingerprint of a `json` that is written only when the document ends.
    """

    task: PageTask
    output: OutputPage | None = None
    has_text: bool = False
    skipped: bool = False
    fault: str | None = None
    notes: tuple[str, ...] = ()
    is_confirmed: bool = False
    deferred_json: str | None = None


def links_json(task: PageTask, job: Job) -> bool:
    """Whether the page's `json` gets its `level`s and `continues` from a longer document."""
    return "json" in job.formats and bool(job.join or len(task.contents.numbers) > 1)


def failed_page(task: PageTask, cause: str) -> PageOutcome:
    return PageOutcome(task, fault=task.contents.locate(task.number or 1, cause))


def process_page(task: PageTask, ocr: OCR, job: Job) -> PageOutcome:
    """An error that concerns only this page is returned as `fault`, not raised."""
    if task.number is None:
        return PageOutcome(task)
    name = page_name(task.input.name, task.number, task.contents.paged)
    ledger = Ledger(job, "page", name)
    ledger.fingerprint = job.page_fingerprint(task.digest, task.correction)
    try:
        with ledger:
            outcome = _PageProcessor(task, task.number, name, job, ledger).run(ocr)
        return replace(outcome, notes=tuple(ledger.notes))
    except (UsageError, DiskFull):
        raise
    except InputError as error:
        cause = error.cause
    except WriteError as error:
        cause = str(error)
    except MemoryError:
        cause = "there is not enough memory to read it; lower --workers"
    except Exception as error:  # A bug on one odd picture must not end a long run.
        cause = f"reading failed ({type(error).__name__}: {' '.join(str(error).split())})"
    return replace(failed_page(task, cause), notes=tuple(ledger.notes))


class _PageProcessor:
    def __init__(self, task: PageTask, number: int, name: str, job: Job, ledger: Ledger) -> None:
        self._task, self._number, self._name = task, number, name
        self._job, self._ledger = job, ledger
        # A locked PDF's text goes into the results that were asked for, and nowhere else.
        self._kinds = [kind for kind in job.page_kinds if kind != "record" or not task.has_password]
        self._deferred_json: str | None = None

    def run(self, ocr: OCR) -> PageOutcome:
        task, job = self._task, self._job
        if task.has_password:
            self._ledger.remove(job.path("record", self._name))
        page = picture = None
        may_skip = job.skip_existing
        if task.unrecorded:
            # Without a ledger, nothing tells whether the page was whole when it was read.
            picture = self._load()
            may_skip = task.unrecorded.is_trusted and not picture.damage
            if may_skip:
                self._adopt()
        if may_skip and self._is_done():
            if list(task.current_kinds) == job.document_kinds and not job.run_kinds:
                self._skip_current()
                return PageOutcome(task, self._stored_output(), skipped=True)
            page = self._restore()
        confirmed = False
        if page is None:
            picture = picture or self._load()
            page = self._read(picture, ocr)
            if picture.damage:
                self._ledger.fingerprint = UNFINISHED
            elif task.unrecorded and task.unrecorded.agrees_with(page, job, self._name):
                confirmed = True
                self._adopt()
        self._skip_current()
        skipped = job.skip_existing and self._is_done()
        if picture and not skipped:
            self._write(picture, page)
        has_text = bool(page.lines) if job.needs_words else not mask_of(page).all()
        output = OutputPage(replace(page, mask=None))
        wanted = [kind for kind in job.document_kinds if kind not in task.current_kinds]
        if "pdf" in wanted:
            picture = picture or self._load()
            output = _with_pdf(output, task.input.path, picture, ocr, job)
        if job.prints_markdown or any(FORMATS[kind].is_flow for kind in wanted):
            picture = picture or self._load()
            output = replace(output, clippings=clip_page(picture, page))
        damage = picture.damage if picture else None
        fault = task.contents.locate(self._number, damage) if damage else None
        return PageOutcome(
            task, output, has_text, skipped, fault, (), confirmed, self._deferred_json
        )

    def _adopt(self) -> None:
        for path in filter(self._ledger.may_adopt, page_paths(self._job, self._name)):
            self._ledger.adopt(path)

    def _is_current(self, path: Path) -> bool:
        return self._job.skip_existing and self._ledger.is_current(path)

    def _missing_kinds(self) -> list[str]:
        files = {kind: page_files.main_file(self._job, kind, self._name) for kind in self._kinds}
        return [kind for kind, path in files.items() if not self._is_current(path)]

    def _has_editor_files(self) -> bool:
        labels = editor_files.paths(self._job, self._name)
        has_picture = editor_files.has_picture(self._job, self._name)
        return has_picture and all(map(self._is_current, labels))

    def _is_done(self) -> bool:
        return not self._missing_kinds() and self._has_editor_files()

    def _skip_current(self) -> None:
        for path in filter(self._is_current, page_paths(self._job, self._name)):
            self._ledger.skip(path)

    def _stored_output(self) -> OutputPage | None:
        """What the other pages' `json` needs of a page that is skipped."""
        is_needed = links_json(self._task, self._job)
        page = page_files.restore(self._job, self._name, "json") if is_needed else None
        return OutputPage(self._with_source(page)) if page else None

    def _restore(self) -> Page | None:
        kind = self._job.record_kind
        if kind is None or kind not in self._kinds:
            return None
        page = page_files.restore(self._job, self._name, kind)
        if page is None:
            self._ledger.remove(self._job.path(kind, self._name))
            return None
        return self._with_source(page)

    def _load(self) -> Picture:
        return load_page(self._task.input.path, self._number, self._job.decoding)

    def _read(self, picture: Picture, ocr: OCR) -> Page:
        job, viewer = self._job, None
        if job.debug_dir:
            viewer = page_files.stage_writer(job.debug_dir / self._name, self._ledger.notes)
        request = Request(job.mode, job.needs_words, job.needs_mask, viewer)
        page = ocr.read_picture(picture, request, job.decoding.max_pixels)
        if self._task.correction:
            page = apply_corrections(page, self._task.correction)
        return self._with_source(page)

    def _with_source(self, page: Page) -> Page:
        return replace(page, source=as_unicode(self._task.input.name), page=self._number)

    def _write(self, picture: Picture, page: Page) -> None:
        job, name, ledger = self._job, self._name, self._ledger
        if not self._has_editor_files():
            source = Path(self._task.input.path)
            editor_files.write_all(job, name, source, picture.pixels, page, ledger)
        kinds = self._missing_kinds()
        if "json" in kinds and links_json(self._task, job):
            # Only the final bytes tell whether a corrected file is of the same reading.
            with writing(path := job.path("json", name)):
                if ledger.may_hold_edits(path):
                    kinds.remove("json")
                    self._deferred_json = ledger.fingerprint
        page_files.write_all(job, name, picture.pixels, page, ledger, kinds)


def _with_pdf(output: OutputPage, path: str, picture: Picture, ocr: OCR, job: Job) -> OutputPage:
    from dafnet.writers.pdf.writer import prepare_page

    policy = ocr.text_layer(job.text_layer)
    prepared = prepare_page(path, picture, output.page, job.decoding.password, policy)
    return replace(output, pdf=prepared)
