"""The accuracy table, on rendered pictures and on those real sets that DATA/dev holds.

python -m benchmarks.accuracy [DATA] [--models DIR] [--peers] [--only SET ...] [--write]
"""

import argparse
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

import cv2

from benchmarks.doc_tables import DOCS, as_line, update_table
from benchmarks.sets import BOOK, Sets, data_folder
from benchmarks.tesseract import Tesseract
from dafnet import OCR
from dafnet.evaluation import evaluate
from dafnet.evaluation.spelling import same_letters
from dafnet.runtime.cores import usable_cores


@dataclass(frozen=True)
class Trial:
    """A set, the mode that it is read in, its measures, and Tesseract's settings for it."""

    name: str
    mode: str
    measures: tuple[str, ...]
    tesseract: Tesseract | None = None


SCENE, WORD = Tesseract("ben+eng", 11), Tesseract("ben+eng", 8)
PAGE, OFFICE = Tesseract("ben", 3), Tesseract("ben+eng", 3)
EXACT = ("exact_bangla", "exact_latin")
LAYOUT = ("order", "kind_heading", "kind_caption", "kind_furniture", "figure_f")
SCHOOL_TEXT = ("cer_text", "cer_formula", "notation")
TRIALS = (
    Trial("scenes-signboards", "auto", ("read_bangla", "read_latin"), SCENE),
    Trial("scenes-india", "auto", ("box_f",), SCENE),
    Trial("no-text", "auto", ("false_words_per_image",), SCENE),
    Trial("masks-scene", "auto", ("mask_f",)),
    Trial("masks-word", "word", ("mask_f",)),
    Trial("masks-document", "auto", ("mask_f",)),
    Trial("words-signboards", "word", (*EXACT, "script_mean"), WORD),
    Trial("words-scene", "word", ("exact_bangla", "exact_devanagari", "script_mean"), WORD),
    Trial("words-scene", "auto", ("exact_bangla",)),
    Trial("words-print", "word", ("exact_bangla",), WORD),
    Trial("words-english", "word", ("exact_latin",), Tesseract("eng", 8)),
    Trial("words-curved", "word", ("exact_latin",), Tesseract("eng", 8)),
    Trial("words-hand", "word", ("exact_bangla",), Tesseract("ben", 8)),
    Trial("pages-hand", "auto", ("read_bangla",), PAGE),
    Trial("pages-hand-phone", "auto", ("cer",), PAGE),
    Trial("words-scripts", "word", ("script_mean",)),
    Trial("words-chinese", "word", ("script_mean",)),
    Trial("lines-arabic", "word", ("script_arabic",)),
    Trial("lines-old-print", "line", ("cer",), Tesseract("ben", 7)),
    Trial("pages-old-print", "auto", ("cer",), PAGE),
    Trial("pages-devanagari", "auto", ("cer",), Tesseract("hin", 3)),
    Trial("pages-office", "auto", ("cer", "word_f", "numbers", "cell_f", "paragraphs"), OFFICE),
    Trial("pages-news", "auto", (*LAYOUT, "stories", "false_table_words", "cer_heading")),
    Trial("pages-school", "auto", (*LAYOUT, "kind_formula", "kind_table", *SCHOOL_TEXT)),
    Trial("covers", "auto", ("contained",), SCENE),
    Trial(BOOK, "auto", ("cer",), PAGE),
    Trial("rendered-signs", "auto", ("read_bangla", "read_latin", "mask_f"), SCENE),
    Trial("rendered-words", "word", EXACT, WORD),
    Trial("rendered-documents", "auto", ("word_f", "order", "cell_f"), OFFICE),
)
MASK_PEERS = ("otsu", "sauvola", "wolf", "mser", "swt")
# What Tesseract is not asked for: it gives no scripts or tables, and words are not read in Hindi.
_NOT_TESSERACTS = ("script", "mask", "cell_f", "paragraphs", "order", "exact_devanagari")
HEAD = "Set", "Pictures", "Mode", "Measure", "dafnet", "Best peer"
SURE, SURE_SETS = 0.9, ("words-signboards", "words-hand")


def peers(sets: Sets, trial: Trial, workers: int) -> dict[str, str]:
    """The best peer with its score, by measure."""
    samples, best = sets(trial.name), {}
    if trial.tesseract:
        scores = evaluate(samples, trial.tesseract, trial.mode, workers=workers).scores
        measures = (name for name in trial.measures if not name.startswith(_NOT_TESSERACTS))
        best = {name: f"Tesseract {scores[name]:.3f}" for name in measures}
    if "mask_f" in trial.measures:
        runs = {
            method: evaluate(samples, OCR(method, threads=1), trial.mode, workers=workers)
            for method in MASK_PEERS
        }
        score, method = max((run.scores["mask_f"], method) for method, run in runs.items())
        best["mask_f"] = f"`{method}` {score:.3f}"
    return best


def sure_words(sets: Sets, name: str, ocr: OCR) -> list[bool]:
    """For each word with a confidence of `SURE` or more, whether it is right."""
    return [
        same_letters(sample.text, word.text)
        for sample in sets(name)
        for word in ocr.read(sample.image, "word").words
        if word.text and (word.confidence or 0) >= SURE
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=data_folder, nargs="?")
    add("--models", type=Path)
    add("--device", default="auto")
    add("--workers", type=int, default=usable_cores())
    add("--peers", action="store_true", help="also score Tesseract and the classical masks")
    add("--only", nargs="+", metavar="SET", choices=[trial.name for trial in TRIALS])
    add("--write", action="store_true", help="with DATA and the shipped models, update the docs")
    options = parser.parse_args()
    if options.peers and not shutil.which("tesseract"):
        parser.error("install Debian's tesseract-ocr, tesseract-ocr-ben and tesseract-ocr-hin")
    cv2.setNumThreads(1)
    ocr = OCR(models=options.models, device=options.device, threads=1)
    with tempfile.TemporaryDirectory() as work:
        sets = Sets(options.data, Path(work))
        trials = [t for t in TRIALS if sets.has(t.name) and t.name in (options.only or [t.name])]
        rows = []
        print(f"{as_line(HEAD)}\n{'|---' * len(HEAD)}|")
        for trial in trials:
            samples = sets(trial.name)
            scores = evaluate(samples, ocr, trial.mode, workers=options.workers).scores
            others = peers(sets, trial, options.workers) if options.peers else {}
            for name in trial.measures:
                key = trial.name, str(len(samples)), trial.mode, f"`{name}`"
                rows.append((*key, f"{scores[name]:.3f}", others.get(name, "")))
                print(as_line(rows[-1]), flush=True)
        if options.write and options.data and not options.models:
            update_table(DOCS / "accuracy.md", HEAD, rows, 4)
        for name in (trial.name for trial in trials if trial.name in SURE_SETS):
            right = sure_words(sets, name, ocr)
            print(f"\n{name}: {sum(right)} of {len(right)} words at {SURE} or more are right")


if __name__ == "__main__":
    main()
