import json
import multiprocessing
import os

import pytest

from dafnet.writers.formats import FORMATS

EVERYTHING = f"--formats {','.join(FORMATS)} --crops"


def test_results_mirror_the_folder_under_the_fixed_names(infer, put, files, tmp_path):
    put("in/নতুন ছবি/a.jpg", 10), put("in/b.pdf", 20, 30), put("in/c.tif", 255)
    run = infer("in --out out")
    assert (run.code, run.out, run.err) == (0, "", ["3 done, 1 without text, 0 skipped, 0 failed"])
    results = files(tmp_path / "out")
    pages = ("নতুন ছবি/a.jpg", "b.pdf.p0001", "b.pdf.p0002", "c.tif")
    assert set(results) == {page + end for page in pages for end in (".json", ".mask.png")} | {
        f"{name}.txt" for name in ("নতুন ছবি/a.jpg", "b.pdf", "c.tif")
    }
    second = json.loads(results["b.pdf.p0002.json"])
    assert (second["source"], second["page"], second["text"]) == ("b.pdf", 2, "ক30")
    assert (results["b.pdf.txt"].decode(), results["c.tif.txt"]) == ("ক20\n\fক30\n", b"")


def test_every_format_has_its_file(infer, put, files, tmp_path):
    put("a.png", 10)
    assert infer(f"a.png --out out {EVERYTHING}").code == 0
    ends = "json txt mask.png overlay.jpg hocr alto.xml pdf crops/0001.bangla.png crops/words.json"
    ends += " md docx epub xlsx"
    assert set(files(tmp_path / "out")) == {f"a.png.{end}" for end in ends.split()} | {
        *("a.png", "a.xml", "a.json", "index.files/a.png.picture.jpg"),
        "words.csv",
        "index.html",
        "index.files/a.png.overlay.jpg",
        "index.files/a.png.mask.png",
    }


def test_text_is_printed_in_order_though_a_later_page_ends_first(infer, put, method, tmp_path):
    put("a.png", 1), put("b.tif", 2, 3, 4)
    last_begun = multiprocessing.Event()
    method.hooks = {1: lambda: last_begun.wait(30), 4: last_begun.set}
    assert infer("a.png b.tif --workers 2 --pages 1,3").out == "ক1\n\fক2\n\fক4\n"
    assert method.shades[0] == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "b.tif"]


@pytest.mark.slow
def test_results_do_not_depend_on_the_workers(infer, put, files, tmp_path):
    for number in range(30):
        put(f"in/{number}.png", number)
    put("in/15.pdf", 100, 110, 120)
    for workers in (1, 3):
        assert infer(f"in --out {workers} --workers {workers} {EVERYTHING}").code == 0
    assert files(tmp_path / "1") == files(tmp_path / "3")


@pytest.mark.parametrize(
    ("options", "words", "mask"),
    [
        ("", True, False),
        ("--out o --formats json", True, False),
        ("--out o --formats mask", False, True),
        ("--out o --formats mask --crops", True, True),
        ("--out o --formats html", True, True),
    ],
)
def test_only_the_needed_work_is_asked_for(infer, put, method, options, words, mask):
    put("a.png", 10)
    assert infer(f"a.png --mode word {options}").err[-1].startswith("1 done, 0 without")
    assert [(r.mode, r.words, r.mask) for r in method.requests] == [("word", words, mask)]


def test_stage_pictures_are_numbered_under_the_result_name(infer, put, files, tmp_path):
    put("in/x/b.tif", 1, 2)
    infer("in --debug-dir stages --pages 2")
    names = ["x/b.tif.p0002/01-grey-plain.png", "x/b.tif.p0002/02-colour.png"]
    assert list(files(tmp_path / "stages")) == names


def test_crops_of_an_earlier_run_go_and_the_users_files_stay(infer, put, files, tmp_path):
    put("a.png", 10)
    infer("a.png --out out --crops")
    put("a.png", 255), put("out/a.png.crops/7.png", 0)
    infer("a.png --out out --crops")
    assert list(files(tmp_path / "out/a.png.crops")) == ["7.png", "words.json"]


@pytest.mark.parametrize("out", ["in", "in/out", "."])
@pytest.mark.slow
def test_a_second_run_does_not_read_the_first_ones_results(infer, put, out):
    put("in/a.png", 10), put("in/b.pdf", 20)
    for _ in range(2):
        run = infer(f"in --out {out} --debug-dir in/stages {EVERYTHING}")
        assert (run.code, run.read) == (0, [10, 20])


def test_a_name_that_is_not_utf8_is_read(infer, put, files, tmp_path):
    name = os.fsdecode(b"caf\xe9.png")
    put(f"in/{name}", 10)
    assert infer(f"in --out out {EVERYTHING}").code == 0
    results = files(tmp_path / "out")
    assert json.loads(results[f"{name}.json"])["source"] == "caf\ufffd.png"
    assert b"index.files/caf%E9.png.mask.png" in results["index.html"]
