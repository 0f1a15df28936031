import pkgutil
import sys
from importlib import import_module

import pytest
from PIL import Image

import benchmarks
from benchmarks import accuracy, sets
from benchmarks.doc_tables import update_table


def table(monkeypatch, capsys, *arguments):
    monkeypatch.setattr(sys, "argv", ["accuracy", *map(str, arguments)])
    accuracy.main()
    rows = [row.strip("| ").split(" | ") for row in capsys.readouterr().out.splitlines()[2:]]
    return {(row[0], row[3].strip("`")): float(row[4]) for row in rows}


def test_accuracy_needs_no_data(monkeypatch, capsys):
    monkeypatch.setattr(sets, "BOOK_PAGES", 1)
    scores = table(monkeypatch, capsys, "--only", "book-pages", "pages-office")
    assert list(scores) == [("book-pages", "cer")]
    assert scores["book-pages", "cer"] < 0.02


def test_accuracy_takes_the_real_sets_that_a_folder_holds(tmp_path, monkeypatch, capsys, render):
    folder = tmp_path / "dev/words-english"
    folder.mkdir(parents=True)
    Image.fromarray(render("exit")).save(folder / "a.png")
    rows = (f'{{"image": "a.png", "script": "latin", "text": "{t}"}}' for t in ("exit", "door"))
    (folder / "labels.jsonl").write_text("\n".join(rows))
    scores = table(monkeypatch, capsys, tmp_path, "--only", "words-english", "words-curved")
    assert scores == {("words-english", "exact_latin"): 0.5}


def test_a_folder_without_sets_is_refused(tmp_path, monkeypatch, capsys):
    with pytest.raises(SystemExit):
        table(monkeypatch, capsys, tmp_path)
    assert f"{tmp_path}: holds no folder dev" in capsys.readouterr().err


@pytest.mark.parametrize("name", [each.name for each in pkgutil.iter_modules(benchmarks.__path__)])
def test_each_benchmark_imports(name):
    assert import_module(f"benchmarks.{name}").__doc__


def test_a_table_in_the_docs_gets_new_cells_and_keeps_the_others(tmp_path):
    lines = [
        "Before",
        "| Set | Ours | Peer |",
        "|---|---|---|",
        "| a | 1 | 2 |",
        "| b | 3 | 4 |",
        "",
    ]
    (page := tmp_path / "a.md").write_text("\n".join([*lines, "After"]))
    update_table(page, ("Set", "Ours", "Peer"), [("a", "5", ""), ("c", "6", "7")], 1)
    lines[3:5] = "| a | 5 | 2 |", "| b | 3 | 4 |", "| c | 6 | 7 |"
    assert page.read_text() == "\n".join([*lines, "After"])
