"""A second run into one folder: whose files stay, and which results count as there."""

import csv
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image

from dafnet.batch import pages
from dafnet.results import Line
from dafnet.runtime.models import SHIPPED
from dafnet.system.atomic import PendingFile, WriteError
from dafnet.writers.formats import FORMATS
from dafnet.writers.web.report import read_entries

EVERYTHING = f"--formats {','.join(FORMATS)} --crops --workers 1"
SKIPPED = "0 done, 0 without text, 1 skipped, 0 failed"


def text_of(name):
    return Path("out", name).read_text("utf-8")


def table():
    with Path("out/words.csv").open(encoding="utf-8-sig", newline="") as file:
        return [(row["source"], int(row["page"]), row["text"]) for row in csv.DictReader(file)]


def report():
    entries = read_entries(Path("out/index.html"))
    return [(each.source, each.page, each.data["lines"][0][0][0]) for each in entries]


def forget_ledgers(inputs_are_older):
    """Leave the folder as a release without ledgers does."""
    shutil.rmtree("out/.dafnet/ledgers")
    for path in Path("out").rglob("*"):
        seconds = path.stat().st_mtime + (60 if inputs_are_older else -60)
        os.utime(path, (seconds, seconds))


@pytest.mark.parametrize("skip", ["", "--skip-existing"])
@pytest.mark.parametrize("scan", [1, 2], ids=["same scan", "new scan"])
@pytest.mark.slow
def test_every_corrected_file_keeps_its_bytes_and_is_named(infer, put, files, skip, scan):
    put("a.pdf", 1)
    infer(f"a.pdf --out out {EVERYTHING}")
    corrected = {name: data + b" " for name, data in files(Path("out")).items()}
    for name, data in corrected.items():
        Path("out", name).write_bytes(data)
    if scan == 2:
        put("a.pdf", scan)
    run = infer(f"a.pdf --out out {EVERYTHING} {skip}")
    after, told = files(Path("out")), "\n".join(run.err)
    assert run.code == 0 and len(corrected) > 15
    for name, data in corrected.items():
        where = name if after[name] == data else f"{name}.kept-1"
        assert after[where] == data
        # Skipping a page does not look at its crops, or at the picture for editors.
        unseen = skip and scan == 1 and name.endswith((".page.jpg", ".bangla.png"))
        assert unseen or f"out/{where}" in told
    assert text_of("a.pdf.txt") == ("ক2\n" if scan == 2 else "ক1\n ")
    assert scan == 2 or after == corrected


def test_unchanged_results_are_replaced_without_a_word(infer, put, files):
    put("a.png", 1)
    infer(f"a.png --out out {EVERYTHING}")
    names = set(files(Path("out")))
    put("a.png", 2)
    assert len(infer(f"a.png --out out {EVERYTHING}").err) == 1
    assert set(files(Path("out"))) == names and text_of("a.png.txt") == "ক2\n"


@pytest.mark.parametrize("skip", ["", "--skip-existing"])
def test_the_users_own_files_are_kept_each_time(infer, put, skip):
    Path("out").mkdir()
    for shade in (1, 2):
        Path("out/index.html").write_text(f"my site {shade}")
        Path("out/words.csv").write_text(f"my,words\n{shade},2\n")
        put("a.png", shade)
        run = infer(f"a.png --out out --formats html,csv {skip}")
        assert run.code == 0 and run.err[1].endswith(f"is kept as out/index.html.kept-{shade}")
        assert report() == table() == [("a.png", 1, f"ক{shade}")]
    assert [text_of(f"index.html.kept-{n}") for n in (1, 2)] == ["my site 1", "my site 2"]
    assert text_of("words.csv.kept-1") == "my,words\n1,2\n"


def test_a_users_file_among_the_stage_pictures_is_kept(infer, put):
    put("a.png", 1)
    own = put("stages/a.png/02-colour.png", 9).read_bytes()
    assert "kept as stages/a.png/02-colour.png.kept-1" in infer("a.png --debug-dir stages").err[0]
    assert Path("stages/a.png/02-colour.png.kept-1").read_bytes() == own


def test_a_further_format_is_made_from_the_corrected_json_and_leaves_the_rest(infer, put):
    put("a.png", 1)
    infer("a.png --out out --formats json,txt")
    Path("out/a.png.json").write_text(text_of("a.png.json").replace("ক1", "খ"), "utf-8")
    Path("out/a.png.txt").write_text("mine")
    assert infer("a.png --out out --formats json,txt,md --skip-existing").read == []
    assert infer("a.png --out out --formats json,txt,mask --skip-existing").read == [1]
    assert (text_of("a.png.md").strip(), text_of("a.png.txt")) == ("খ", "mine")
    assert json.loads(text_of("a.png.json"))["text"] == "খ"


def test_a_new_scan_of_the_same_name_size_and_date_is_read(infer, put):
    before = put("a.bmp", 1).stat()
    infer("a.bmp --out out --formats json,txt")
    os.utime(put("a.bmp", 2), ns=(before.st_atime_ns, before.st_mtime_ns))
    assert infer("a.bmp --out out --formats json,md --skip-existing").read == [2]
    infer("a.bmp --out out --formats json,txt --skip-existing")
    assert text_of("a.bmp.md").strip() == text_of("a.bmp.txt").strip() == "ক2"


def test_the_same_input_is_skipped_wherever_it_and_its_results_lie(infer, put):
    put("in/a.png", 1)
    infer("in --out out")
    shutil.copytree("in", "copy", copy_function=shutil.copy), Path("out").rename("moved")
    assert infer("copy --out moved --skip-existing --device cpu --workers 1").err == [SKIPPED]


@pytest.mark.parametrize(
    "option",
    ["--mode word", "--dpi 100", "--scripts latin", "--min-confidence 0.5", "--method projection"],
)
def test_results_of_other_options_are_made_again(infer, put, option):
    put("a.pdf", 10)
    infer("a.pdf --out out")
    assert infer(f"a.pdf --out out --skip-existing {option}").read == [10]
    assert infer(f"a.pdf --out out --skip-existing {option}").err == [SKIPPED]


def test_models_count_by_their_content(infer, put):
    put("a.png", 1), Path("models").mkdir()
    infer("a.png --out out")
    shutil.copy(SHIPPED / "reader.onnx", "models")
    assert infer("a.png --out out --models models --skip-existing").read == []
    shutil.copy(SHIPPED / "script.onnx", "models/reader.onnx")
    assert infer("a.png --out out --models models --skip-existing").read == [1]


def test_another_text_layer_makes_only_the_pdf_again(infer, put):
    put("a.pdf", 10)
    infer("a.pdf --out out --formats json,pdf")
    run = infer("a.pdf --out out --formats json,pdf --skip-existing --text-layer replace")
    assert (run.read, run.err[-1][:6]) == ([], "1 done")


@pytest.mark.parametrize(("formats", "read"), [("txt", [1, 2, 3]), ("json,txt", [3])])
@pytest.mark.slow
def test_a_trial_on_some_pages_is_not_the_book(infer, put, formats, read):
    put("b.tif", 1, 2, 3)
    infer(f"b.tif --out out --formats {formats} --pages 1-2")
    assert infer(f"b.tif --out out --formats {formats} --skip-existing").read == read
    assert text_of("b.tif.txt") == "ক1\n\fক2\n\fক3\n"


@pytest.mark.parametrize(("old", "new"), [((1, 2, 3), (4, 5)), ((1, 2), (4,)), ((1,), (4, 5))])
@pytest.mark.slow
def test_pages_that_a_document_no_longer_has_leave_nothing(infer, put, files, old, new):
    put("in/x/b.tif", *old)
    infer(f"in --out out {EVERYTHING}")
    put("in/x/b.tif", *new)
    assert len(infer(f"in --out out {EVERYTHING} --skip-existing").err) == 1
    infer(f"in --out fresh {EVERYTHING}")
    assert files(Path("out")) == files(Path("fresh"))
    assert len(list(Path("out/x").glob("*.crops"))) == len(new)


def test_a_corrected_page_that_is_gone_is_kept_and_unchosen_pages_stay(infer, put, files):
    put("b.tif", 1, 2, 3)
    infer("b.tif --out out --formats json")
    Path("out/b.tif.p0003.json").write_text("mine")
    put("b.tif", 1, 2)
    run = infer("b.tif --out out --formats txt --pages 1")
    assert run.err[0].endswith("is kept as out/b.tif.p0003.json.kept-1")
    ends = "p0001.json", "p0002.json", "p0003.json.kept-1", "txt"
    assert list(files(Path("out"))) == [f"b.tif.{end}" for end in ends]


def test_the_files_for_the_whole_run_keep_the_inputs_of_earlier_runs(infer, put):
    call = "--out out --formats csv,html"
    put("in/a.png", 1), put("in/b.tif", 2, 3, 4), put("in/c.png", 5), put("more/d.png", 6)
    infer(f"in {call}")
    whole = table()
    infer(f"in/b.tif --pages 2 {call}")
    assert table() == report() == whole
    put("in/b.tif", 7, 8)
    infer(f"in/b.tif --pages 2 {call}")
    assert len(infer(f"more {call}").err) == 1
    expected = [("a.png", 1, "ক1"), ("b.tif", 2, "ক8"), ("c.png", 1, "ক5"), ("d.png", 1, "ক6")]
    assert table() == report() == expected
    paths = [each.path for each in read_entries(Path("out/index.html"))]
    assert paths == [Path(p).absolute() for p in ("in/a.png", "in/b.tif", "in/c.png", "more/d.png")]


def test_corrected_rows_of_other_inputs_are_carried_on(infer, put):
    put("a.png", 1), put("b.png", 2)
    infer("a.png --out out --formats csv")
    saved = text_of("words.csv").replace("ক1", "খ").replace(",", ";")
    Path("out/words.csv").write_text(saved, "utf-16")
    infer("b.png --out out --formats csv")
    assert table() == [("a.png", 1, "খ"), ("b.png", 1, "ক2")]
    assert Path("out/words.csv.kept-1").read_text("utf-16") == saved


@pytest.mark.parametrize(("older", "read"), [(True, []), (False, [1, 2])])
@pytest.mark.parametrize("formats", ["json,txt,mask,docx,hocr,alto,page", "txt"])
@pytest.mark.slow
def test_results_without_a_ledger_are_carried_on(infer, put, files, formats, older, read):
    put("b.tif", 1, 2)
    call = f"b.tif --out out --formats {formats} --skip-existing"
    infer(call)
    forget_ledgers(older)
    before = files(Path("out"))
    run = infer(call)
    assert (run.read, run.err) == (read, [SKIPPED])
    assert infer(call).read == [] and files(Path("out")) == before
    put("b.tif", 3, 4)
    assert infer(call).read == [3, 4] and text_of("b.tif.txt.kept-1") == "ক1\n\fক2\n"


@pytest.mark.parametrize("older", [True, False])
def test_results_without_a_ledger_do_not_pass_for_a_new_scans(infer, put, older):
    put("a.png", 1)
    infer("a.png --out out")
    Image.new("L", (50, 24) if older else (40, 24), 2).save("a.png")
    forget_ledgers(older)
    assert infer("a.png --out out --skip-existing").read == [2]
    assert (text_of("a.png.txt"), text_of("a.png.txt.kept-1")) == ("ক2\n", "ক1\n")


@pytest.mark.parametrize("formats", ["txt", "hocr", "alto", "md,mask"])
@pytest.mark.slow
def test_a_trial_without_a_ledger_is_not_the_book(infer, put, formats):
    put("b.tif", 1, 2, 3)
    infer(f"b.tif --out out --formats {formats} --pages 1-2")
    forget_ledgers(inputs_are_older=True)
    infer(f"b.tif --out out --formats {formats} --skip-existing")
    end = {"alto": "alto.xml", "md,mask": "md"}.get(formats, formats)
    assert "ক3" in text_of(f"b.tif.{end}")


def test_after_a_kill_between_a_result_and_its_ledger_the_page_is_read(infer, put):
    put("a.png", 1)
    infer("a.png --out out --formats json")
    put("a.png", 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dafnet.batch.outputs.ledger.Ledger.__exit__", lambda *_: None)
        infer("a.png --out out --formats json")
    put("a.png", 1)
    assert infer("a.png --out out --formats json --skip-existing").read == [1]
    assert json.loads(text_of("a.png.json"))["text"] == "ক1"


def test_a_result_that_a_crash_emptied_is_made_again(infer, put, files):
    put("a.png", 1)
    infer("a.png --out out")
    whole = files(Path("out"))
    Path("out/a.png.mask.png").write_bytes(b"")
    assert infer("a.png --out out --skip-existing").read == [1] and files(Path("out")) == whole


def test_a_ledger_cannot_name_a_file_outside_its_folder(infer, put):
    put("b.tif", 1, 2, 3)
    infer("b.tif --out out --formats json")
    shutil.copy("out/b.tif.p0003.json", "outside.json")
    for path in Path("out/.dafnet/ledgers").iterdir():
        path.write_text(path.read_text().replace("b.tif.p0003.json", "../outside.json"))
    put("b.tif", 1, 2)
    infer("b.tif --out out --formats json")
    assert Path("outside.json").exists()


def test_a_draft_that_another_run_took_over_is_not_published(tmp_path):
    first, second = PendingFile(tmp_path / "a.txt"), PendingFile(tmp_path / "a.txt")
    first.file.write(b"first"), second.file.write(b"second")
    with pytest.raises(WriteError, match="is being written by another run"):
        first.commit()
    first.discard(), second.commit()
    assert (tmp_path / "a.txt").read_bytes() == b"second"


@pytest.mark.parametrize("formats", ["txt", "json,txt,mask,csv,pdf"])
@pytest.mark.slow
def test_a_damaged_page_is_written_and_reported_every_time(infer, put, monkeypatch, formats):
    def load_page(path, number, decoding, load=pages.load_page):
        return replace(load(path, number, decoding), damage="cut short" if number == 2 else None)

    monkeypatch.setattr(pages, "load_page", load_page)
    put("b.tif", 1, 2)
    for attempt in range(4):
        if attempt == 2:
            forget_ledgers(inputs_are_older=True)
        run = infer(f"b.tif --out out --formats {formats} --skip-existing")
        assert (run.code, run.err[0]) == (1, "error: b.tif: page 2: cut short")
        assert text_of("b.tif.txt") == "ক1\n\fক2\n"
    assert formats == "txt" or json.loads(text_of("b.tif.p0002.json"))["text"] == "ক2"


def test_words_that_were_found_and_not_read_are_counted(infer, put, method, monkeypatch):
    def read(image, request):
        page = method(image, request)
        unread = replace(page.words[0], script="arabic", text=None, confidence=None)
        return replace(page, lines=(Line(unread.polygon, (*page.words, unread)),))

    monkeypatch.setattr("dafnet.ocr._build", lambda *_: read)
    put("a.png", 1), put("b.tif", 2, 3)
    summary = ["3 words found and not read", "2 done, 0 without text, 0 skipped, 0 failed"]
    assert infer("a.png b.tif").err == infer("a.png b.tif --out out").err == summary
