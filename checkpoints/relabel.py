"""Write copies of the training sets that have the model-labelled texts of `texts.tsv`.

python checkpoints/relabel.py DATA OUT

A row of that file has a picture, a place in it and its text. The place is empty for the whole
picture, a number for that word of its labels, or the eight coordinates of a further word.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from dafnet.text.alphabet import script_of

TEXTS = Path(__file__).with_name("texts.tsv")


def relabel(row: dict[str, Any], place: str, text: str) -> None:
    numbers = list(map(int, place.split()))
    word = row
    if len(numbers) == 1:
        word = row["words"][numbers[0]]
    elif numbers:
        word = {"polygon": list(zip(numbers[::2], numbers[1::2], strict=True))}
        row.setdefault("words", []).append(word)
    word["text"] = text
    if script := next(filter(None, map(script_of, text)), None):
        word["script"] = script


def main(data: Path, out: Path, texts: Path = TEXTS) -> None:
    sets = defaultdict(list)
    for line in texts.read_text("utf-8").splitlines():
        picture, place, text = line.split("\t")
        folder, _, name = picture.partition("/images/")
        sets[folder].append((f"images/{name}", place, text))
    for folder, changes in sets.items():
        lines = (data / folder / "labels.jsonl").read_text("utf-8").splitlines()
        rows = {row["image"]: row for row in map(json.loads, lines)}
        for picture, place, text in changes:
            relabel(rows[picture], place, text)
        (out / folder).mkdir(parents=True)
        (out / folder / "images").symlink_to((data / folder / "images").resolve())
        lines = [json.dumps(row, ensure_ascii=False) + "\n" for row in rows.values()]
        (out / folder / "labels.jsonl").write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
