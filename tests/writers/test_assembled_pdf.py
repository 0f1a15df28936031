"""PDFs of pictures and of several inputs: PDF/A, the language, bookmarks and passwords."""

import io
import shutil
import subprocess
from contextlib import closing

import pikepdf
import pypdfium2
import pytest
from PIL import Image

from dafnet import Document
from dafnet.inputs import Decoding
from tests.printed_pages import HEIGHT, WIDTH, Sheet, file_of

SHEETS = [
    Sheet().add("heading", "পানি", size=2).add("heading", "বরফ", size=1.3).text("নদীর জল"),
    Sheet().text("মেঘ").add("heading", "বায়ু", size=2),
]
OUTLINE = [("পানি", 0, [("বরফ", 0, [])]), ("বায়ু", 1, [])]


def picture(mode="RGB", kind="PNG"):
    Image.new(mode, (WIDTH, HEIGHT), "grey" if mode != "1" else 1).save(file := io.BytesIO(), kind)
    return file.getvalue()


def blank_pdf(pages=2, bookmark=None, **options):
    with pikepdf.new() as pdf:
        for _ in range(pages):
            pdf.add_blank_page(page_size=(100, 140))
        if bookmark:
            with pdf.open_outline() as outline:
                outline.root.append(pikepdf.OutlineItem(bookmark, 1))
        pdf.save(file := io.BytesIO(), **options)
    return file.getvalue()


def joined(*sources, password=None):
    document = Document()
    for number, source in enumerate(sources):
        document.add([SHEETS[number % 2].page()], source, Decoding(password=password))
    return file_of(document, "pdf")


def bookmarks(file):
    def entries(items):
        return [(i.title, pikepdf.Page(i.destination[0]).index, entries(i.children)) for i in items]

    with pikepdf.open(file) as pdf:
        return entries(pdf.open_outline().root)


def texts(file, password=None):
    with closing(pypdfium2.PdfDocument(file.getvalue(), password)) as pdf:
        return [page.get_textpage().get_text_range().split()[0] for page in pdf]


def claim(pdf):
    metadata = pdf.open_metadata()
    return metadata.pdfa_status


def test_pictures_make_a_pdf_a_with_its_language_and_bookmarks():
    file = joined(picture(), picture("1"))
    assert bookmarks(file) == OUTLINE and texts(file) == ["পানি", "মেঘ"]
    with pikepdf.open(file) as pdf:
        assert (claim(pdf), pdf.Root.Lang, pdf.check_pdf_syntax()) == ("2B", "bn", [])
        assert pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes()[36:40] == b"acsp"
    assert file.getvalue() == joined(picture(), picture("1")).getvalue()


@pytest.mark.slow
def test_verapdf_accepts_it(tmp_path):
    if not shutil.which("verapdf"):
        pytest.skip("veraPDF is not installed")
    sources = picture(), picture("1"), picture("L", "JPEG"), picture("CMYK", "JPEG")
    (path := tmp_path / "a.pdf").write_bytes(joined(*sources).getvalue())
    report = subprocess.run(["verapdf", "--flavour", "2b", path], capture_output=True, text=True)
    assert 'isCompliant="true"' in report.stdout, report.stdout + report.stderr


@pytest.mark.parametrize(("own", "expected"), [(None, OUTLINE), ("Mine", [("Mine", 1, [])])])
def test_a_pdf_gets_bookmarks_only_if_it_has_none(own, expected):
    document = Document()
    document.add([sheet.page(n) for n, sheet in enumerate(SHEETS, 1)], blank_pdf(bookmark=own))
    assert bookmarks(file_of(document, "pdf")) == expected


def test_pages_of_a_pdf_join_pictures_and_end_the_claim():
    file = joined(blank_pdf(), picture(), blank_pdf(3))
    assert texts(file) == ["পানি", "মেঘ", "পানি"]
    with pikepdf.open(file) as pdf:
        assert not claim(pdf)


def test_a_locked_input_locks_the_joined_pdf():
    locked = blank_pdf(encryption=pikepdf.Encryption(user="open", owner="boss"))
    for password in ("open", "boss"):
        file = joined(picture(), locked, password=password)
        with pytest.raises(pikepdf.PasswordError):
            pikepdf.open(file)
        assert texts(file, password) == ["পানি", "মেঘ"]


def test_restrictions_stay_without_a_password():
    lock = pikepdf.Encryption(user="", owner="boss", allow=pikepdf.Permissions(extract=False))
    with pikepdf.open(joined(picture(), blank_pdf(encryption=lock), password="other")) as pdf:
        assert not pdf.allow.extract and pdf.allow.print_highres
