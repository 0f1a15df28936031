"""PDFs that have text already."""

import io
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import numpy as np
import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name

from dafnet import Document
from dafnet.cli import main
from dafnet.inputs import load_page
from dafnet.writers.document import OutputPage
from dafnet.writers.pdf.page import TextLayer
from dafnet.writers.pdf.writer import prepare_page
from tests.typeset_pdfs import ALPHABET, BANGLA, ENGLISH, HEIGHT, WIDTH, row, saved, typeset

pytestmark = pytest.mark.slow


def poppler(program, data, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *arguments], input=data, capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout


def words_in(data, number=1):
    """In any order, and the same by both extractors."""
    with closing(pypdfium2.PdfDocument(data)) as pdf:
        by_pdfium = pdf[number - 1].get_textpage().get_text_range()
    by_poppler = poppler("pdftotext", data, "-f", str(number), "-l", str(number), "-", "-").decode()
    one, other = (sorted(text.replace("\u200b", "").split()) for text in (by_pdfium, by_poppler))
    assert one == other
    return one


def words_of(*texts):
    return sorted(" ".join(texts).split())


@pytest.fixture
def searchable(tmp_path):
    """Gives the result and whether the page was replaced, once its looks are found unchanged."""

    def write(pdf, page, mode="auto", alphabet=ALPHABET, vectors=True):
        data = pdf if isinstance(pdf, bytes) else saved(pdf)
        (path := tmp_path / "a.pdf").write_bytes(data)
        picture = load_page(path, page.page)
        prepared = prepare_page(str(path), picture, page, policy=TextLayer(mode, alphabet))
        document = Document(path.name)
        document.append(OutputPage(page, prepared))
        document.write("pdf", file := io.BytesIO())
        result = file.getvalue()
        change = np.abs(load_page(result, page.page).pixels.astype(int) - picture.pixels)
        assert change.mean() <= (0 if vectors else 1)
        if vectors:
            assert poppler("pdftoppm", result, "-") == poppler("pdftoppm", data, "-")
        return result, prepared.replaced

    return write


@pytest.mark.parametrize("marked", [False, True])
@pytest.mark.parametrize("mode", [0, 3], ids=["shown", "hidden"])
@pytest.mark.parametrize("kind", ["legacy", "scrambled", "foreign"])
def test_garbage_gives_way_once(searchable, kind, mode, marked):
    pdf, page = typeset(*(row(text, kind, mode=mode) for text in BANGLA), marked=marked)
    data, replaced = searchable(pdf, page)
    assert replaced and words_in(data) == words_of(*BANGLA)
    assert searchable(data, page) == (data, False)
    assert words_in(searchable(data, page, "replace")[0]) == words_of(*BANGLA)


def test_one_wrong_word_is_enough_on_a_page_of_one(searchable):
    assert words_in(searchable(*typeset(row("আমাদের", "legacy")))[0]) == ["আমাদের"]


def test_latin_under_badly_read_bangla_gives_way(searchable):
    assert searchable(*typeset(row(BANGLA[0], "oe Wey aft ut ara ae", mode=3, sure=0.3)))[1]


@pytest.mark.parametrize("marked", [False, True])
def test_a_sound_layer_outlasts_misreadings_unless_told_otherwise(searchable, marked):
    misread = row(BANGLA[0], read=BANGLA[0].replace("নদী", "নদি"))
    doubtful = row(BANGLA[1], read="কক খখ গগ ঘঘ চচ ছছ", sure=0.5)
    pdf, page = typeset(misread, doubtful, marked=marked)
    data, replaced = searchable(pdf, page)
    assert replaced is False and words_in(data) == words_of(*BANGLA)
    assert words_in(searchable(pdf, page, "replace")[0]) == words_of(page.text)


def test_keep_leaves_garbage(searchable):
    pdf, page = typeset(row(BANGLA[0], "legacy"))
    data, replaced = searchable(pdf, page, "keep")
    assert replaced is None and words_in(data) == words_in(saved(pdf))


def test_lines_in_a_sound_font_stay_on_a_replaced_page(searchable):
    english = row(ENGLISH, font="B", read=ENGLISH.replace("bread", "broad"))
    data, replaced = searchable(*typeset(row(BANGLA[0], "legacy"), english))
    assert replaced and words_in(data) == words_of(BANGLA[0], ENGLISH)


@pytest.mark.parametrize("mode", ["auto", "replace"])
@pytest.mark.parametrize("font", ["A", "B"], ids=["one font", "two fonts"])
@pytest.mark.parametrize(
    ("text", "read", "sure"),
    [
        ("한국어 문서 입니다 2024", "? ? ? 2024", 0.99),
        ("தமிழ் மொழி நூல் உரை", "কক খখ গগ ঘঘ", 0.4),
        ("сор рост метро хор", "cop poct metpo xop", 0.99),
        ("𑄌𑄋𑄴 𑄟𑄳𑄦 𑄃𑄧 𑄏𑄛", "কক খখ ? ?", 0.4),
    ],
    ids=["korean", "tamil", "russian", "chakma"],
)
def test_a_script_that_is_not_read_is_never_lost(searchable, text, read, sure, font, mode):
    foreign = row("ab cd ef gh", text, font, read=read, sure=sure)
    data, replaced = searchable(*typeset(row(BANGLA[0], "legacy"), foreign), mode)
    assert replaced and words_in(data) == words_of(BANGLA[0], text)
    assert searchable(*typeset(foreign), mode)[1] is False


def test_what_is_not_read_follows_the_readers_alphabet(searchable):
    hindi = "किताब दिन लिखा सिर"
    pdf, page = typeset(row("abcd efg hijk lmn", "िकताब िदन िलखा िसर", read=hindi))
    assert searchable(pdf, page)[1] is False
    data, replaced = searchable(pdf, page, alphabet=ALPHABET + hindi)
    assert replaced and words_in(data) == words_of(hindi)


def test_letters_that_the_reader_lacks_are_no_disagreement(searchable):
    pdf, page = typeset(row("byla mala lodka cafe", "była mała łódka café"))
    assert searchable(pdf, page)[1] is False
    assert searchable(pdf, page, alphabet=ALPHABET + "łóé")[1]


def test_forms_and_fonts_that_other_pages_share_are_left_alone(searchable):
    pdf, page = typeset(row(BANGLA[0], "legacy"), row(ENGLISH, font="B"))
    first = pdf.pages[0]
    form = first.as_form_xobject()
    form.write(first.Contents.read_bytes())
    form.Resources = Dictionary(Font=first.Resources.Font)
    first.Resources.XObject, first.Contents = Dictionary(X=form), pdf.make_stream(b"/X Do")
    second = pdf.add_blank_page(page_size=(WIDTH, HEIGHT))
    second.Resources, second.Contents = first.Resources, first.Contents
    link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 9, 9], Dest=[second.obj, Name.Fit])
    first.Annots = [pdf.make_indirect(link)]
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Start", 0))
    data, _ = searchable(pdf, page)
    assert words_in(data) == words_of(BANGLA[0], ENGLISH)
    assert words_in(data, 2) == words_in(saved(pdf), 2)
    with pikepdf.open(io.BytesIO(data)) as result:
        assert result.pages[0].Annots[0].Dest[0].objgen == result.pages[1].obj.objgen
        assert result.Root.Outlines.First.Dest[0].objgen == result.pages[0].obj.objgen
        assert result.check_pdf_syntax() == [] and b"/Image" not in data


def test_viewers_that_heed_no_marks_find_no_garbage_either(searchable):
    data, _ = searchable(*typeset(row(BANGLA[0], "legacy")))
    with pikepdf.open(io.BytesIO(data)) as pdf:
        for stream in pdf.pages[0].Contents:
            stream.write(stream.read_bytes().replace(b"/ActualText", b"/Unheeded"))
        assert words_in(saved(pdf)) == words_of(BANGLA[0])


def test_a_standard_font_is_muted_through_every_operator(searchable):
    pdf, page = typeset(row(BANGLA[0]))
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    pdf.pages[0].Resources = Dictionary(Font=Dictionary(F=font))
    pdf.pages[0].Contents.write(
        b"BT /F 14 Tf 20 114 Td 3 Tr (Avgv) Tj 0 Tr [(i ) -99 (b`x)] TJ ( Pj ev) Tj"
        b" 20 TL (uK) ' 1 1 (Rj) \" ET BI /W 1 /H 1 /BPC 8 /CS /G ID \0 EI"
    )
    assert words_in(searchable(pdf, page)[0]) == words_of(BANGLA[0])


@pytest.mark.parametrize("rotation", [0, 90])
def test_a_page_that_cannot_be_muted_becomes_a_picture(searchable, monkeypatch, rotation):
    monkeypatch.setattr("dafnet.writers.pdf.layer.mute", lambda *_, **__: None)
    pdf, page = typeset(row(BANGLA[0], "legacy"))
    if rotation:
        pdf.pages[0].Rotate, width = rotation, page.height
        page = page.mapped(lambda polygon: tuple((width - y, x) for x, y in polygon))
        page = replace(page, width=width, height=page.width)
    data, replaced = searchable(pdf, page, vectors=False)
    assert replaced and words_in(data) == words_of(BANGLA[0])


def test_a_fields_words_are_found_once_and_its_value_stays(searchable):
    pdf, page = typeset(row(ENGLISH))
    looks = pdf.pages[0].as_form_xobject()
    looks.write(pdf.pages[0].Contents.read_bytes())
    field = Dictionary(Type=Name.Annot, Subtype=Name.Widget, FT=Name.Tx, T="a", V=ENGLISH, F=4)
    field.Rect, field.AP = [0, 0, WIDTH, HEIGHT], Dictionary(N=looks)
    pdf.pages[0].Annots = pdf.make_indirect([field := pdf.make_indirect(field)])
    pdf.Root.AcroForm, pdf.pages[0].Contents = Dictionary(Fields=[field]), pdf.make_stream(b"")
    data, _ = searchable(pdf, page.mapped(lambda box: tuple((x + 14, y) for x, y in box)))
    assert words_in(data) == words_of(ENGLISH)
    with pikepdf.open(io.BytesIO(data)) as result:
        assert result.Root.AcroForm.Fields[0].V == ENGLISH


def test_a_run_replaces_garbage_says_so_and_then_changes_nothing(tmp_path, capfd, monkeypatch):
    def run(*call):
        assert main(["infer", *call, "--formats", "txt,pdf", "--workers", "1"]) == 0
        return capfd.readouterr().err.splitlines()[:-1]

    monkeypatch.chdir(tmp_path)
    pdf, sound = (typeset(*(row(t, kind) for t in BANGLA))[0] for kind in ("legacy", "sound"))
    pdf.pages.extend(sound.pages)
    pdf.save("a.pdf")
    assert run("a.pdf", "--out", "one") == ["text layer: 1 page replaced, 1 kept"]
    data = (tmp_path / "one/a.pdf.pdf").read_bytes()
    assert words_in(data) == words_of((tmp_path / "one/a.pdf.txt").read_text().split("\f")[0])
    assert run("one/a.pdf.pdf", "--out", "two") == ["text layer: 0 pages replaced, 2 kept"]
    assert (tmp_path / "two/a.pdf.pdf.pdf").read_bytes() == data
    replacing = run("a.pdf", "--out", "three", "--text-layer", "replace")
    assert replacing == ["text layer: 2 pages replaced, 0 kept"]
    assert run("a.pdf", "--out", "four", "--text-layer", "keep") == []
    assert run("a.pdf", "--out", "five", "--method", "otsu") == []


def test_slanted_lines_on_pages_with_one_set_of_resources_stay_apart(searchable):
    pdf, page = typeset(row(BANGLA[0], "legacy"))
    second = pdf.add_blank_page(page_size=(WIDTH, HEIGHT))
    second.Resources = pdf.pages[0].Resources
    slanted, other = (
        each.mapped(lambda polygon: tuple((x, y + x // 12 - 30) for x, y in polygon))
        for each in (page, replace(typeset(row(ENGLISH))[1], page=2))
    )
    data, _ = searchable(searchable(pdf, slanted)[0], other)
    assert searchable(data, slanted) == (data, False)
    data, _ = searchable(data, slanted, "replace")
    assert (words_in(data), words_in(data, 2)) == (words_of(BANGLA[0]), words_of(ENGLISH))


def test_a_sound_layer_is_not_replaced_over_look_alikes(searchable):
    rows = [("O1 lO I0 Il", "01 10 10 II"), ("0O l1 5O B8", "00 11 SO 88")]
    pdf, page = typeset(*(row(text, read=read) for text, read in rows))
    data, replaced = searchable(pdf, page)
    assert replaced is False and words_in(data) == words_of(*(text for text, _ in rows))


@pytest.mark.parametrize("has_content", [False, True])
def test_added_text_joins_a_tagged_pdfs_structure(searchable, has_content):
    pdf, page = typeset(row(ENGLISH))
    pdf.pages[0].Contents.write(b"/Figure <</MCID 0>> BDC EMC" * has_content)
    root = pdf.Root.StructTreeRoot = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot))
    pdf.Root.MarkInfo = Dictionary(Marked=True)
    if has_content:
        figure = pdf.make_indirect(Dictionary(S=Name.Figure, Pg=pdf.pages[0].obj, K=0))
        root.K = figure.P = pdf.make_indirect(Dictionary(S=Name.Document, P=root, K=figure))
        root.ParentTree, pdf.pages[0].StructParents = Dictionary(Nums=[0, [figure]]), 0
    data, _ = searchable(pdf, page)
    assert ENGLISH in poppler("pdfinfo", data, "-struct-text", "-").decode()
    with pikepdf.open(io.BytesIO(data)) as result:
        owners = pikepdf.NumberTree(result.Root.StructTreeRoot.ParentTree)[0]
        assert [each.K for each in owners] == list(range(1 + has_content))
