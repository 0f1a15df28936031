"""Documents on the command line: `--join`, figures' files, printed Markdown and `--corrections`."""

import json
from zipfile import ZipFile

import pikepdf
import pytest
from PIL import Image

from tests.printed_pages import FULL, HEIGHT, OPEN, WIDTH, Sheet

SHEETS = {
    10: Sheet().add("heading", "Floods", size=2).text(*FULL, OPEN),
    20: Sheet().text("Us.").add("heading", "Rain").add("figure", area=(100, 400, 400, 600)),
    30: Sheet().text("Last."),
}
FORMATS = "json,txt,md,docx,epub,pdf,hocr,alto,xlsx"
JOIN = f"scans --out out --join book --workers 1 --formats {FORMATS}"


@pytest.fixture
def scans(method, monkeypatch, tmp_path):
    """Writes pictures, or a TIFF, whose shades read as the pages of `SHEETS`."""

    def read(image, request):
        method(image, request)
        return SHEETS[image[0, 0, 0]].page()

    monkeypatch.setattr("dafnet.ocr._build", lambda *_: read)

    def write(name, *shades):
        (tmp_path / "scans").mkdir(exist_ok=True)
        first, *others = (Image.new("L", (WIDTH, HEIGHT), shade) for shade in shades)
        more = {"save_all": True, "append_images": others, "compression": "packbits"}
        first.save(tmp_path / "scans" / name, **(more if others else {}))

    return write


@pytest.fixture
def book(scans):
    scans("p2.png", 10), scans("p10.tif", 20, 30)


def blocks(path):
    return json.loads(path.read_text())["blocks"]


def test_all_inputs_are_one_document_in_every_format(book, infer, files, tmp_path):
    assert infer(JOIN).code == 0
    out = files(tmp_path / "out")
    ends = "txt md docx epub pdf hocr alto.xml xlsx figures/p0002-3.jpg"
    pages = {"p2.png.json", "p10.tif.p0001.json", "p10.tif.p0002.json"}
    assert set(out) == {f"book.{end}" for end in ends.split()} | pages
    assert (
        out["book.md"]
        .decode()
        .endswith("beside Us.\n\n## Rain\n\n![](book.figures/p0002-3.jpg)\n\nLast.\n")
    )
    assert out["book.txt"].count(b"\f") == 2 and out["book.hocr"].count(b'id="page_3"') == 1
    assert "word/media/p0002-3.jpg" in ZipFile(tmp_path / "out/book.docx").namelist()
    with pikepdf.open(tmp_path / "out/book.pdf") as pdf:
        assert len(pdf.pages) == 3
    text, heading, _ = blocks(tmp_path / "out/p10.tif.p0001.json")
    assert (text["continues"], heading["level"]) == (True, 2)


def test_a_resumed_run_gives_the_files_of_a_plain_one(book, scans, infer, files, tmp_path):
    infer(JOIN.replace("--out out", "--out plain"))
    infer(JOIN.replace("scans", "scans/p10.tif"))
    assert infer(JOIN, "--skip-existing").read == [10]
    assert files(tmp_path / "out") == files(tmp_path / "plain")
    written = (tmp_path / "out/book.pdf").stat().st_mtime_ns
    again = infer(JOIN, "--skip-existing")
    assert again.read == [] and again.err == ["0 done, 0 without text, 2 skipped, 0 failed"]
    assert (tmp_path / "out/book.pdf").stat().st_mtime_ns == written
    for name in ("book.figures/p0002-3.jpg", "p10.tif.p0001.json"):
        (tmp_path / "out" / name).unlink()
        infer(JOIN, "--skip-existing")
        assert files(tmp_path / "out") == files(tmp_path / "plain")


def test_a_further_picture_is_the_only_one_read(book, scans, infer, tmp_path):
    infer("scans --out out --join book --formats md --workers 1")
    scans("p11.png", 30)
    assert infer("scans --out out --join book --formats md --workers 1 --skip-existing").read == [
        30
    ]
    assert (tmp_path / "out/book.md").read_text().count("Last.") == 2


def test_a_bad_input_is_reported_and_tried_again(book, infer, tmp_path):
    (tmp_path / "scans/p3.png").write_bytes(b"junk")
    for more in ((), ("--skip-existing",)):
        run = infer(JOIN, *more)
        assert run.code == 1 and "p3.png: not a picture" in run.err[0]
        assert (tmp_path / "out/book.txt").read_text().count("\f") == 3
        assert "beside\n\nUs." in (tmp_path / "out/book.md").read_text()


def test_a_joined_file_that_cannot_be_written_fails_the_run(book, infer, tmp_path):
    (tmp_path / "out/book.docx").mkdir(parents=True)
    run = infer(JOIN)
    assert run.code == 1 and "book.docx cannot be written" in run.err[0]
    assert (tmp_path / "out/book.epub").is_file()


def test_the_joined_file_never_takes_an_inputs_place(scans, infer, tmp_path):
    scans("book.pdf", 10)
    run = infer("scans/book.pdf --out scans --join book --formats pdf")
    assert run.code == 2 and "is an input" in run.err[0]


@pytest.mark.parametrize("name", ["../book", "a/b", ".."])
def test_the_name_has_no_folder(book, infer, name, capfd):
    with pytest.raises(SystemExit):
        infer("scans --out out --join", name)
    assert "must be a name without a folder" in capfd.readouterr().err


def test_a_figure_that_is_gone_takes_its_file_along(scans, infer, tmp_path):
    for shade, count in ((20, 1), (30, 0)):
        scans("a.png", shade)
        infer("scans --out out --formats md")
        assert len(list((tmp_path / "out").glob("a.png.figures*"))) == count


def test_a_corrected_json_of_a_document_stays_in_its_place(scans, infer, tmp_path):
    scans("b.tif", 10, 20)
    infer(call := "scans --out out --formats json --workers 1")
    path = tmp_path / "out/b.tif.p0002.json"
    assert blocks(path)[0]["continues"]
    path.write_text(corrected := path.read_text().replace("Us.", "Them."))
    for more in ((), ("--skip-existing",)):
        assert "is kept as it is" in infer(call, *more).err[0]
        assert path.read_text() == corrected and len(list(path.parent.glob("b.*"))) == 2


def test_without_a_folder_markdown_is_printed(book, infer):
    apart, joined = infer("scans --formats md"), infer("scans --formats md --join book")
    assert joined.out == f"# Floods\n\n{' '.join(FULL)} {OPEN} Us.\n\n## Rain\n\n![]()\n\nLast.\n"
    assert "beside\n\nUs.\n\n# Rain" in apart.out and len(apart.err) == 1


def correct(path, text, image="scans/p10.tif"):
    word = {"polygon": SHEETS[20].lines[0].polygon, "text": text, "checked": True}
    path.write_text(
        json.dumps({"image": image, "page": 1, "page_size": [WIDTH, HEIGHT], "words": [word]})
    )


def test_corrections_reach_every_format_and_only_their_page_is_read_again(book, infer, tmp_path):
    infer(JOIN)
    for text in ("Them.", "You."):
        correct(tmp_path / "labels.jsonl", text)
        run = infer(JOIN, "--corrections", "labels.jsonl", "--skip-existing")
        assert (run.code, run.read) == (0, [20])
        for name in ("book.txt", "book.md", "book.hocr", "p10.tif.p0001.json"):
            assert text in (tmp_path / "out" / name).read_text()
    assert "You." in infer("scans --corrections labels.jsonl").out


def test_corrections_for_no_input_are_named_and_a_bad_file_is_refused(book, infer, tmp_path):
    correct(tmp_path / "labels.jsonl", "Them.", "other.png")
    assert "page 1 of other.png" in infer("scans --corrections labels.jsonl").err[0]
    (tmp_path / "labels.jsonl").write_text("[1]")
    for name in ("labels.jsonl", "missing.jsonl"):
        run = infer("scans --corrections", name)
        assert (run.code, run.read) == (2, []) and name in run.err[0]
