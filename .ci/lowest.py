"""Checks the lowest versions that `pyproject.toml` allows for reading. `make lowest` runs it.

`pins` prints them for pip. `read` takes the examples through every format, and then reads the
searchable PDFs that this gave.
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parents[1]
EXPECTED = {"shop.jpg": "SWEET SHOP", "road.jpg": "ঢাকা", "notice.jpg": "নীরবতা"}


def pins() -> None:
    for need in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        if not (bound := re.match(r"([\w.\[\]-]+)>=([\d.]+)", need)):
            sys.exit(f"pyproject.toml: {need} states no lowest version")
        print(f"{bound[1]}=={bound[2]}")


def read() -> None:
    import pypdfium2

    from dafnet.writers.formats import FORMATS

    def infer(*arguments: str | Path) -> None:
        subprocess.run([sys.executable, "-m", "dafnet", "infer", *arguments], check=True)

    with TemporaryDirectory() as folder:
        first, second = Path(folder, "first"), Path(folder, "second")
        infer(ROOT / "examples/pictures", "--out", first, "--formats", ",".join(FORMATS), "--crops")
        pdfs = [first / f"{name}.pdf" for name in EXPECTED]
        infer(*pdfs, "--out", second, "--formats", "pdf", "--text-layer", "replace")
        for name, words in EXPECTED.items():
            with pypdfium2.PdfDocument(second / f"{name}.pdf.pdf") as pdf:
                hidden = pdf[0].get_textpage().get_text_range()
            for text in ((first / f"{name}.txt").read_text("utf-8"), hidden):
                if text.count(words) != 1:
                    sys.exit(f"{name}: {words!r} should be once in {text!r}")


if __name__ == "__main__":
    {"pins": pins, "read": read}[sys.argv[1]]()
