"""The accuracy table: `infer.py` on each set of SHARED/data/dev, scored by SHARED/score.py.

python -m benchmarks.accuracy SHARED [--models DIR]
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.book_pages import write_pages

BOOK = "book-pages"
BOOK_PAGES = 6
ROWS = (
    ("scenes-signboards", "auto", "read_bangla"),
    ("scenes-signboards", "auto", "read_latin"),
    ("scenes-india", "auto", "box_f"),
    ("no-text", "auto", "false_words_per_image"),
    ("masks-scene", "auto", "mask_f"),
    ("masks-word", "word", "mask_f"),
    ("masks-document", "page", "mask_f"),
    ("words-signboards", "word", "exact_bangla"),
    ("words-signboards", "word", "exact_latin"),
    ("words-scene", "word", "exact_bangla"),
    ("words-scene", "auto", "exact_bangla"),
    ("words-scene", "word", "exact_devanagari"),
    ("words-print", "word", "exact_bangla"),
    ("words-english", "word", "exact_latin"),
    ("words-curved", "word", "exact_latin"),
    ("words-hand", "word", "exact_bangla"),
    ("pages-hand", "auto", "read_bangla"),
    ("words-scene", "word", "script_mean"),
    ("words-scripts", "word", "script_mean"),
    ("words-signboards", "word", "script_mean"),
    ("words-chinese", "word", "script_mean"),
    ("lines-arabic", "word", "script_arabic"),
    ("lines-old-print", "line", "cer"),
    ("pages-old-print", "auto", "cer"),
    ("pages-devanagari", "auto", "cer"),
    (BOOK, "auto", "cer"),
    *(("pages-office", "auto", m) for m in ("cer", "word_f", "numbers", "cell_f", "paragraphs")),
)
SURE = 0.9


class Table:
    def __init__(self, shared: Path, work: Path, options: list[str]) -> None:
        self._shared, self._work, self._options = shared, work, options
        write_pages(shared / "data", work / BOOK, BOOK_PAGES)
        self.scores = cache(self._infer_and_score)

    def _folder(self, name: str) -> Path:
        return self._work / BOOK if name == BOOK else self._shared / "data" / "dev" / name

    def _score(self, name: str, results: Path) -> dict[str, float]:
        command: list[str | Path] = [
            sys.executable,
            self._shared / "score.py",
            self._folder(name),
            results,
        ]
        return json.loads(subprocess.check_output(command))

    def _infer_and_score(self, name: str, mode: str, least: float = 0) -> dict[str, float]:
        out = self._work / f"{name}-{mode}-{least}"
        formats = "json,mask" if name.startswith("masks") else "json"
        command = [
            sys.executable,
            "infer.py",
            str(self._folder(name) / "images"),
            "--out",
            str(out),
        ]
        command += ["--mode", mode, "--formats", formats, "--min-confidence", str(least)]
        subprocess.run([*command, *self._options], check=True, stderr=subprocess.DEVNULL)
        return self._score(name, out)

    def sure_words(self, name: str) -> tuple[int, int]:
        """How many words get a confidence of `SURE` or more, and how many of those are right."""
        scores = self.scores(name, "word", SURE)
        results = (self._work / f"{name}-word-{SURE}").glob("*.json")
        kept = sum(bool(json.loads(path.read_bytes())["text"]) for path in results)
        rows = map(json.loads, (self._folder(name) / "labels.jsonl").read_bytes().splitlines())
        return kept, round(sum(scores[f"exact_{row['script']}"] for row in rows))

    def tesseract_on_book(self) -> float:
        out = self._work / "tesseract"
        out.mkdir()
        for page in (self._work / BOOK / "images").iterdir():
            command = [
                "env",
                "OMP_THREAD_LIMIT=1",
                "tesseract",
                str(page),
                "-",
                "-l",
                "ben",
                "--psm",
                "3",
            ]
            text = subprocess.check_output(command, stderr=subprocess.DEVNULL).decode()
            (out / f"{page.name}.json").write_text(json.dumps({"text": text}))
        return self._score(BOOK, out)["cer"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path)
    options, infer_options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as work:
        table = Table(options.shared, Path(work), infer_options)
        print("| Set | Mode | Measure | dafnet |\n|---|---|---|---|")
        for name, mode, measure in ROWS:
            print(
                f"| {name} | {mode} | {measure} | {table.scores(name, mode)[measure]:.3f} |",
                flush=True,
            )
        for name in ("words-signboards", "words-hand"):
            kept, right = table.sure_words(name)
            print(f"\n{name}: {right} of {kept} words at confidence {SURE} or more are right")
        if shutil.which("tesseract"):
            print(f"{BOOK}: Tesseract's cer is {table.tesseract_on_book():.3f}")


if __name__ == "__main__":
    main()
