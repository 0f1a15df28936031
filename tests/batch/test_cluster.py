import os
import signal
import sys

import pytest
from PIL import Image

from dafnet.batch.console import Console
from dafnet.cli import main

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")
CALL = ["infer", "in", "--mode", "word", "--formats", "json,txt,mask,csv,html"]


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # The status pages are served even without a dashboard.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster


@pytest.fixture
def inputs(render, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    word = Image.fromarray(render("দেশ", margin=4))
    for number in range(24):
        word.save(f"in/{number}.png")
    word.save("in/b.tif", save_all=True, append_images=[word])
    (tmp_path / "in/empty.png").touch()


def test_wrong_models_and_addresses_are_told_before_any_work(cluster, inputs, tmp_path, capfd):
    (tmp_path / "reader.onnx").write_text("damaged")
    assert main([*CALL, "--out", "o", "--cluster", cluster.scheduler_address, "--models", "."]) == 2
    assert "reader.onnx: damaged" in capfd.readouterr().err
    assert main([*CALL, "--out", "o", "--cluster", "tcp://127.0.0.1:no-port"]) == 2
    assert not (tmp_path / "o").exists()


def test_results_equal_a_local_runs_though_a_worker_is_killed(
    cluster, inputs, files, tmp_path, capfd, monkeypatch
):
    def run(*options):
        code = main([*CALL, *options])
        return code, [
            x
            for x in capfd.readouterr().err.splitlines()
            if x.startswith("error:") or " done, " in x
        ]

    local = run("--out", "local")
    victims, input_ended = [cluster.workers[0].pid], Console.input_ended

    def kill_once(console, *arguments):
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)
        input_ended(console, *arguments)

    monkeypatch.setattr(Console, "input_ended", kill_once)
    remote = ["--out", "remote", "--cluster", cluster.scheduler_address]
    assert run(*remote) == local and local[0] == 1 and not victims
    assert files(tmp_path / "remote") == files(tmp_path / "local")
    assert run(*remote, "--skip-existing")[1][-1] == "0 done, 0 without text, 25 skipped, 1 failed"
    assert files(tmp_path / "remote") == files(tmp_path / "local")


def test_a_long_pdf_is_shared_by_pages_and_a_killed_worker_loses_none(
    cluster, render, files, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    first, *others = (Image.fromarray(render(f"পাতা {number}")) for number in range(10, 50))
    first.save("in/a.pdf", save_all=True, append_images=others, resolution=150)
    first.save("in/b.png")
    call = ["infer", "in", "--mode", "line", "--formats", "json,txt,md,hocr,csv"]
    assert main([*call, "--out", "local"]) == 0
    victims, page_read = [cluster.workers[1].pid], Console.page_read

    def kill_once(console, page):
        if victims and page.page == 12:
            os.kill(victims.pop(), signal.SIGKILL)
        page_read(console, page)

    monkeypatch.setattr(Console, "page_read", kill_once)
    with distributed.Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2)
        with distributed.get_task_stream(client) as stream:
            assert main([*call, "--out", "remote", "--cluster", cluster.scheduler_address]) == 0
    assert len({task["worker"] for task in stream.data if "read_page" in task["key"]}) > 1
    assert files(tmp_path / "remote") == files(tmp_path / "local") and not victims
    assert (tmp_path / "remote/a.pdf.txt").read_text("utf-8").count("\f") == 39


def test_a_missing_extra_is_named(inputs, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["infer", "in", "--cluster", "tcp://127.0.0.1:no-port"]) == 2
    assert '".[cluster]"' in capfd.readouterr().err


def test_a_joined_document_equals_a_local_runs(cluster, render, files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    first, *others = (
        Image.fromarray(render(word, margin=4)) for word in ("জল", "নদী", "মেঘ", "ঘর")
    )
    first.save("in/a.png")
    # A long input's pages are spread over the workers, and a short one's are not.
    first.save("in/b.tif", save_all=True, append_images=others)
    call = ["infer", "in", "--mode", "word", "--join", "book", "--formats", "json,md,docx,epub,pdf"]
    assert main([*call, "--out", "local"]) == 0
    assert main([*call, "--out", "remote", "--cluster", cluster.scheduler_address]) == 0
    assert files(tmp_path / "remote") == files(tmp_path / "local")
    assert (tmp_path / "remote/book.md").read_text().split() == ["জল", "জল", "নদী", "মেঘ", "ঘর"]
