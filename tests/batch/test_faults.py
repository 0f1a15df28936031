import errno
import os
import re
import signal
from pathlib import Path

import pytest

from dafnet.system.atomic import PendingFile
from dafnet.system.pool import CAN_FORK


def raising(error):
    def hook():
        raise error

    return hook


def test_each_bad_file_gets_one_line_and_the_rest_are_done(infer, put, method, files, tmp_path):
    put("in/good.png", 1), put("in/odd.png", 2), put(f"in/{'n' * 250}.png", 3)
    (tmp_path / "in/cut.jpg").write_bytes(put("whole.jpg", 4).read_bytes()[:-20])
    (tmp_path / "in/empty\n\x1b.png").touch()
    method.hooks[2] = raising(ZeroDivisionError("by\nzero"))
    run = infer("in --out out --formats txt,html")
    assert run.code == 1
    assert run.err[:2] == [
        "error: in/cut.jpg: the file is cut short; copy it again",
        "error: in/empty\\n\\x1b.png: the file is empty",
    ]
    assert run.err[2].endswith("cannot be written (File name too long)")
    assert run.err[3:] == [
        "error: in/odd.png: reading failed (ZeroDivisionError: by zero)",
        "1 done, 0 without text, 0 skipped, 4 failed",
    ]
    results = files(tmp_path / "out")
    assert [name for name in results if name.endswith((".txt", ".part"))] == ["good.png.txt"]
    assert results["index.html"].count(b'data-kind="failure"') == 4


def test_a_folder_that_cannot_be_listed_is_reported(infer, put, monkeypatch):
    put("in/a.png", 1), put("in/locked/b.png", 2)
    scandir = os.scandir
    refuse = raising(PermissionError(errno.EACCES, "Permission denied"))
    monkeypatch.setattr(os, "scandir", lambda p: refuse() if "locked" in str(p) else scandir(p))
    run = infer("in")
    assert (run.code, run.read) == (1, [1])
    assert run.err[0].startswith("error: in/locked: cannot be read")


@pytest.mark.parametrize(("formats", "read_again"), [("txt", [1, 2, 3]), ("txt,json,pdf", [2])])
@pytest.mark.slow
def test_a_bad_page_loses_no_other_and_is_tried_again(
    infer, put, method, tmp_path, formats, read_again
):
    put("b.tif", 1, 2, 3)
    call, text = f"b.tif --out out --formats {formats} --skip-existing", tmp_path / "out/b.tif.txt"
    method.hooks[2] = raising(MemoryError())
    run = infer(call)
    assert run.code == 1 and run.err[0].startswith("error: b.tif: page 2: there is not enough")
    assert text.read_text("utf-8") == "ক1\n\f\fক3\n"
    method.hooks.clear()
    assert infer(call).read == read_again
    assert text.read_text("utf-8") == "ক1\n\fক2\n\fক3\n"
    assert infer(call).err == ["0 done, 0 without text, 1 skipped, 0 failed"]


def test_a_broken_pdf_page_loses_no_other_and_misplaces_no_text(infer, put, files, tmp_path):
    path = put("b.pdf", 10, 20, 30)
    second_page = re.compile(rb"(/Kids \[ \d+ 0 R )\d")
    path.write_bytes(second_page.sub(rb"\g<1>0", path.read_bytes()))
    assert infer("b.pdf --out out --formats txt,pdf").err[:2] == [
        "error: b.pdf: page 2: the page is damaged",
        "error: b.pdf: the PDF is too damaged to take a text layer",
    ]
    assert (tmp_path / "out/b.pdf.txt").read_text("utf-8") == "ক10\n\f\fক30\n"
    assert "b.pdf.pdf" not in files(tmp_path / "out")


def test_one_result_that_cannot_be_written_leaves_the_others(infer, put, files, tmp_path):
    put("a.png", 1)
    (tmp_path / "out/a.png.txt").mkdir(parents=True)
    run = infer("a.png --out out --formats txt,hocr")
    assert run.err[0] == "error: a.png: out/a.png.txt cannot be written (Is a directory)"
    assert (run.code, list(files(tmp_path / "out"))) == (1, ["a.png.hocr"])


@pytest.mark.parametrize("formats", ["csv", "json,txt,mask,csv,html", "html,alto,pdf"])
@pytest.mark.parametrize("accident", ["interrupt", "full disk"])
@pytest.mark.slow
def test_skip_existing_finishes_a_run_that_was_stopped(
    infer, put, method, files, tmp_path, monkeypatch, formats, accident
):
    put("in/a.png", 1), put("in/b.tif", 2, 3, 4), put("in/c.png", 5)
    call = f"in --formats {formats} --workers 1 --out"
    infer(call, "straight")
    with monkeypatch.context() as patch:
        no_room = raising(OSError(errno.ENOSPC, "No space left on device"))
        method.hooks[3] = {
            "interrupt": raising(KeyboardInterrupt()),
            "full disk": lambda: patch.setattr(Path, "replace", lambda *_: no_room()),
        }[accident]
        run = infer(call, "resumed")
    assert run.code == (130 if accident == "interrupt" else 1)
    assert run.err[-1].endswith("1 done, 0 without text, 0 skipped, 0 failed, 2 not reached")
    assert files(tmp_path / "resumed").items() < files(tmp_path / "straight").items()
    method.hooks.clear()
    run = infer(call, "resumed", "--skip-existing")
    assert (run.read, run.err) == ([3, 4, 5], ["2 done, 0 without text, 1 skipped, 0 failed"])
    assert files(tmp_path / "resumed") == files(tmp_path / "straight")


def test_a_killed_runs_draft_and_a_harmed_result_are_replaced(infer, put, files, tmp_path):
    put("a.png", 1)
    infer("a.png --out out --formats json,csv")
    whole = files(tmp_path / "out")
    PendingFile(tmp_path / "out/words.csv").file.close()
    (tmp_path / "out/a.png.json").write_text("{")
    assert infer("a.png --out out --formats json,csv --skip-existing").read == [1]
    assert files(tmp_path / "out") == whole | {"a.png.json.kept-1": b"{"}


@pytest.mark.parametrize(
    ("call", "told"),
    [
        ("a.png gone.png --out out", "gone.png: no such file"),
        ("a.png --out out --formats json,doc", "unknown format 'doc'"),
        ("a.png --out a.png", "cannot be written (it is a file)"),
        ("a.png --out a.png/out", "cannot be written (Not a directory)"),
        ("a.png --crops", "--crops needs --out"),
        ("a.png --pages 0", "pages must look like"),
        ("a.png --models gone", "no such folder of models"),
        ("a.png x --out out", "a.png and x/a.png would get the same result name"),
        ("a.png a.png.p0001 --out out", "same result name"),
        ("a.png a.png.pdf --out . --formats pdf", "a.png.pdf: is an input"),
        ("x --out x", "x/a.png.mask.png: is an input"),
        ("a.png link.png --out x", "link.png: is an input"),
    ],
)
def test_a_wrong_call_is_told_before_any_work(infer, put, files, tmp_path, call, told):
    for name in ("a.png", "a.png.pdf", "x/a.png", "x/a.png.mask.png"):
        put(name, 1)
    (tmp_path / "link.png").symlink_to("x/a.png.mask.png")
    (tmp_path / "a.png.p0001").symlink_to("a.png")
    before = files(tmp_path)
    run = infer(call)
    assert (run.code, run.read, len(run.err)) == (2, [], 1)
    assert told in run.err[0]
    assert files(tmp_path) == before


def test_letter_case_parts_names_only_where_the_file_system_does(infer, put, monkeypatch):
    put("x/a.png", 1), put("y/A.png", 2)
    for ignores_case, code in ((False, 0), (True, 2)):
        monkeypatch.setattr("dafnet.batch.checks._probe", lambda _, answer=ignores_case: answer)
        assert infer("x y --out out").code == code


def test_a_folder_that_refuses_files_is_asked_once(infer, put, monkeypatch):
    put("a.png", 1)
    asked, real_open = [], Path.open

    def refuse(path, *more, **options):
        if path.parent != Path("out"):
            return real_open(path, *more, **options)
        asked.append(path)
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", refuse)
    run = infer("a.png --out out")
    assert (run.code, len(asked)) == (2, 1)
    assert run.err == ["error: out: the output folder cannot be written (Permission denied)"]


@pytest.mark.skipif(not CAN_FORK, reason="needs fork")
@pytest.mark.slow
def test_a_page_that_kills_its_worker_is_named_and_loses_no_other(infer, put, method, tmp_path):
    for shade in range(40):
        put(f"in/{shade:02d}.png", shade)
    method.hooks[7] = method.hooks[39] = lambda: os.kill(os.getpid(), signal.SIGKILL)
    run = infer("in --workers 2")
    cause = "the process that read it died, perhaps for want of memory"
    assert run.err[:2] == [f"error: in/07.png: {cause}", f"error: in/39.png: {cause}"]
    assert (run.code, run.out.split()) == (1, [f"ক{shade}" for shade in range(39) if shade != 7])
