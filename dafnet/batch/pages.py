"""A worker's job: read one page and write the files that are its alone."""

from dataclasses import dataclass, replace
from pathlib import Path

from dafnet.atomic import DiskFull, WriteError
from dafnet.batch import editor_files, page_files
from dafnet.batch.job import Job, as_unicode, page_name
from dafnet.errors import InputError, UsageError
from dafnet.inputs import Contents, Picture, load_page
from dafnet.inputs.finding import Input
from dafnet.method import Request
from dafnet.ocr import OCR
from dafnet.writers.document import Sheet
from dafnet.writers.pdf_page import TextLayer


@dataclass(frozen=True)
class PageTask:
    """One page of an input.

    Attributes:
        number: None if the input has no page that can be read.
        documents_exist: Whether an earlier run's files for all pages are to be kept.
    """

    input: Input
    contents: Contents
    number: int | None
    documents_exist: bool = False


@dataclass(frozen=True)
class PageOutcome:
    """What became of a task. It holds no pixels. A skipped page may have no sheet."""

    task: PageTask
    sheet: Sheet | None = None
    has_text: bool = False
    skipped: bool = False
    fault: str | None = None


def do_page(task: PageTask, ocr: OCR, job: Job) -> PageOutcome:
    """A fault of this page alone is returned, not raised."""
    if task.number is None:
        return PageOutcome(task)
    try:
        return _do_page(task, task.number, ocr, job)
    except (UsageError, DiskFull):
        raise
    except InputError as error:
        cause = error.cause
    except WriteError as error:
        cause = str(error)
    except MemoryError:
        cause = "there is not enough memory to read it; lower --workers"
    except Exception as error:  # A fault of ours on one odd picture must not end a long run.
        cause = f"reading failed ({type(error).__name__}: {' '.join(str(error).split())})"
    return PageOutcome(task, fault=task.contents.locate(task.number, cause))


def _do_page(task: PageTask, number: int, ocr: OCR, job: Job) -> PageOutcome:
    name = page_name(task.input.name, number, task.contents.paged)
    page = picture = None
    if job.skip_existing and page_files.all_exist(job, name) and editor_files.all_exist(job, name):
        if task.documents_exist and not job.has_run_files:
            return PageOutcome(task, skipped=True)
        page = page_files.restore(job, name)
    skipped = page is not None and task.documents_exist
    if page is None:
        picture = load_page(task.input.path, number, job.decoding)
        viewer = page_files.stage_writer(job.debug_dir / name) if job.debug_dir else None
        request = Request(job.mode, job.needs_words, job.needs_mask, viewer)
        page = ocr.read_picture(picture, request, job.decoding.max_pixels)
        page = replace(page, source=as_unicode(task.input.name), page=number)
        editor_files.write_all(job, name, Path(task.input.path), picture.pixels, page)
        page_files.write_all(job, name, picture.pixels, page)
    has_text = bool(page.lines) if job.needs_words else not page_files.mask_of(page).all()
    sheet = Sheet(replace(page, mask=None))
    if "pdf" in job.formats and not task.documents_exist:
        picture = picture or load_page(task.input.path, number, job.decoding)
        sheet = _with_pdf(sheet, task.input.path, picture, ocr, job)
    return PageOutcome(task, sheet, has_text, skipped)


def _with_pdf(sheet: Sheet, path: str, picture: Picture, ocr: OCR, job: Job) -> Sheet:
    from dafnet.writers.pdf import prepare_page

    # The classical methods read too badly to judge a page's text, and name no alphabet.
    mode = "keep" if job.text_layer == "auto" and not ocr.alphabet else job.text_layer
    policy = TextLayer(mode, ocr.alphabet or sheet.page.text)
    prepared = prepare_page(path, picture, sheet.page, job.decoding.password, policy)
    return replace(sheet, pdf=prepared)
