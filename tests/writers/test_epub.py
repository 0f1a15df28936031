import shutil
import subprocess
from zipfile import ZIP_STORED, ZipFile

import lxml.etree
import numpy as np
import pytest

from tests.printed_pages import FULL, HEIGHT, OPEN, WIDTH, Sheet, box, document_of, file_of

MARKUP = "<script>a</script>", "&amp;", "]]>", '"><b>', "\x00"


@pytest.fixture(scope="module")
def book():
    """Three pages with every kind of element."""
    first = (
        Sheet().head("Diary").add("heading", "Floods <1>", size=2).add("heading", "Rain", size=1.4)
    )
    first.text("The Padma1 rose in the night and by dawn", *FULL, OPEN)
    first.text("1 A river.", y=1200, size=0.8).foot("১২")
    second = Sheet().head("Diary").text("Us.").text("H₂O is 2/18 here").text(*MARKUP)
    second.with_word("2/18", polygon=box(170, 166, 210, 210)).with_word("here", style=("bold",))
    for item in ("• a", "(a) b", "3. c", "i. d", "5. e", "০১। f"):
        second.add("list_item", item)
    second.add("figure", '"Stem"', y=700, area=(100, 650, 400, 800)).add("caption", "Fig 1")
    second.table(("No", "Item"), ("1", "Rice")).foot("১৩")
    third = (
        Sheet().head("Diary").table(("No", "Item"), ("2", "Salt")).add("heading", "Boats", size=2)
    )
    third.add("formula", "a = b²", confidence=0.2).foot("১৪")
    return document_of(first, second, third, source=np.full((HEIGHT, WIDTH, 3), 200, np.uint8))


def parsed(document, name):
    tree = lxml.etree.fromstring(ZipFile(file_of(document, "epub")).read(f"EPUB/{name}"))
    for element in tree.iter():
        element.tag = lxml.etree.QName(element).localname
    return tree


@pytest.mark.slow
def test_epubcheck_finds_no_fault(book, tmp_path):
    if not (program := shutil.which("epubcheck")):
        pytest.skip("epubcheck is not installed")
    blank = document_of(Sheet())
    for document in (book, blank):
        document.save(path := tmp_path / "a.epub")
        # Debian's is a link to the archive, and others are scripts.
        with open(program, "rb") as file:  # noqa: PTH123
            call = [program] if file.read(2) == b"#!" else ["java", "-jar", program]
        done = subprocess.run([*call, "--failonwarnings", path], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


def test_the_archive_starts_with_its_type_and_is_the_same_each_time(book):
    first = ZipFile(file := file_of(book, "epub")).infolist()[0]
    assert (first.filename, first.compress_type) == ("mimetype", ZIP_STORED)
    assert file.getvalue() == file_of(book, "epub").getvalue()


@pytest.mark.parametrize(
    ("text", "language"),
    [("নদীর জল and", "bn"), ("The নদী rose", "en"), ("নৈৰ পানী", "as"), ("12", "und")],
)
def test_the_language_is_that_of_most_words(text, language):
    document = document_of(Sheet().text(text))
    assert parsed(document, "package.opf").findtext(".//language") == language
    assert parsed(document, "text-0001.xhtml").get("lang") == language


def test_the_contents_nest_and_the_page_list_has_the_printed_numbers(book):
    contents, pages = parsed(book, "nav.xhtml").iter("nav")
    assert contents.xpath("ol/li/a/text()") == ["Floods <1>", "Boats"]
    assert contents.xpath("ol/li/ol/li/a/text()") == ["Rain"]
    assert contents.xpath("ol/li/a/@href")[1].startswith("text-0002")
    assert pages.xpath(".//a/text()") == ["১২", "১৩", "১৪"]
    (start,) = parsed(book, "text-0001.xhtml").xpath("//p/span[@aria-label='১৩']")
    assert start.tail == "Us."


def test_notation_notes_and_figures_are_elements(book):
    chapter = parsed(book, "text-0001.xhtml")
    assert chapter.xpath("//sub/text() | //mfrac/*/text() | //strong/text()") == [
        "2",
        "2",
        "18",
        "here",
    ]
    assert chapter.xpath("string(//aside)") == "1 A river."
    assert chapter.xpath("//figure/img/@alt | //figcaption/text()") == ['"Stem"', "Fig 1"]
    assert chapter.xpath("//li/@value") == ["3", "5"] and len(chapter.xpath("//table/tr")) == 3
    assert "Diary" not in chapter.xpath("string(//body)")


def test_read_text_stays_text(book):
    chapter = parsed(book, "text-0001.xhtml")
    assert not chapter.xpath("//script | //b")
    assert " ".join([*MARKUP[:-1], "\ufffd"]) in " ".join(chapter.xpath("string(//body)").split())
