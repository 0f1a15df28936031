"""The table of output formats. `--formats`, the names of results and the dispatch follow from it.

Writers are named and not imported, so that `dafnet infer --help` loads no large library.
"""

from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

PREVIEWS = "index.files"
STATE = ".dafnet"
# Replaces `.md` in the name of the folder that holds its figures.
FIGURES = ".figures"
Scope = Literal["page", "editor", "document", "run"]


class OutputFormat(NamedTuple):
    """A kind of file that a run writes.

    Attributes:
        scope: What one file covers, which decides what `writer` is:
            `page`: a function `(picture, page) -> bytes`, of (height, width, 3) uint8 RGB.
            `editor`: a function `(page, picture_name, created) -> bytes`. Its file, a page's
                labels for an annotation tool, is put beside a copy of the picture.
            `document`: a subclass of `DocumentWriter`, for all pages of one input; or with
                `is_flow`, a function `(file, flow: Flow) -> None`.
            `run`: a function `(file, run: RunResults) -> None`, for all inputs.
        suffix: Appended to the input's name. For `editor` it replaces the picture's suffix, and
            for `run` it is the file's whole name.
        writer: `module:name`. A module with a leading dot is in this package.
        needs_mask: Whether the writer uses `Page.mask`, which is otherwise not computed.
        may_be_empty: Whether a file of 0 bytes is a valid result, and not the remains of a crash.
        side_files: The `SIDE_FILES` that each page also gets.
        folder: Below `--out`.
        is_flow: Whether it holds the text as one flow, without the breaks of lines and pages.
    """

    scope: Scope
    suffix: str
    writer: str = ""
    needs_mask: bool = False
    may_be_empty: bool = False
    side_files: tuple[str, ...] = ()
    folder: str = ""
    is_flow: bool = False

    def load_writer(self) -> Any:
        return resolve_name(f"{__package__}{self.writer}" if self.writer[0] == "." else self.writer)


FORMATS = {
    "json": OutputFormat("page", ".json", ".page_json:page_json"),
    "txt": OutputFormat("document", ".txt", ".text:TextWriter", may_be_empty=True),
    "mask": OutputFormat("page", ".mask.png", ".rasters:mask_file", needs_mask=True),
    "overlay": OutputFormat("page", ".overlay.jpg", ".overlay:overlay_file"),
    "hocr": OutputFormat("document", ".hocr", ".xml.hocr:HocrWriter"),
    "alto": OutputFormat("document", ".alto.xml", ".xml.alto:AltoWriter"),
    "pdf": OutputFormat("document", ".pdf", ".pdf.writer:PdfWriter"),
    "csv": OutputFormat("run", "words.csv", ".words_csv:write_table"),
    "html": OutputFormat(
        "run",
        "index.html",
        ".web.report:write_report",
        needs_mask=True,
        side_files=("overlay preview", "mask preview", "picture preview"),
    ),
    "md": OutputFormat(
        "document", ".md", ".markdown:write_markdown", may_be_empty=True, is_flow=True
    ),
    "docx": OutputFormat("document", ".docx", ".office.docx:write_docx", is_flow=True),
    "epub": OutputFormat("document", ".epub", ".epub.book:write_epub", is_flow=True),
    "xlsx": OutputFormat("document", ".xlsx", ".office.xlsx:XlsxWriter"),
    "page": OutputFormat("editor", ".xml", ".xml.page_xml:page_xml"),
    "labelme": OutputFormat("editor", ".json", ".labelme:labelme_json"),
}
DEFAULT_FORMATS = ("json", "txt", "mask")

# Files that `--formats` does not name.
SIDE_FILES = {
    # A folder, which `batch.outputs.page_files` fills.
    "crops": OutputFormat("page", ".crops"),
    "overlay preview": OutputFormat(
        "page", ".overlay.jpg", ".web.report:overlay_preview", folder=PREVIEWS
    ),
    "mask preview": OutputFormat("page", ".mask.png", ".web.report:mask_preview", folder=PREVIEWS),
    "picture preview": OutputFormat(
        "page", ".picture.jpg", ".web.proofreading:picture_preview", folder=PREVIEWS
    ),
    # Written in place of `json`, so that a later run can put a skipped page into `csv` and `html`.
    "record": FORMATS["json"]._replace(folder=STATE),
    # Only read: releases without ledgers left it where a document's files lack some pages.
    "incomplete": OutputFormat("document", ".incomplete", folder=STATE),
}


def format_of(kind: str) -> OutputFormat:
    """A kind is a key of `FORMATS` or of `SIDE_FILES`."""
    return FORMATS.get(kind) or SIDE_FILES[kind]


def kinds_of(scope: Scope) -> list[str]:
    return [kind for kind, row in (FORMATS | SIDE_FILES).items() if row.scope == scope]


def relative_path(kind: str, name: str) -> str:
    """Below `--out`, the file of a page or document whose results are called `name`."""
    row = format_of(kind)
    return f"{row.folder}/{name}{row.suffix}" if row.folder else name + row.suffix
