"""Write sets of the pages that have model-labelled regions in `regions.tsv`.

python checkpoints/region_sets.py DATA OUT

A row of that file has a page, named as for `relabel.py`, and then its regions in reading order.
Each is a kind, the left, top, right and bottom, and the story if it has one.
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from relabel import drawn

REGIONS = Path(__file__).with_name("regions.tsv")


def region(written: str) -> dict[str, Any]:
    kind, *numbers = written.split()
    left, top, right, bottom, *story = map(int, numbers)
    polygon = [[left, top], [right, top], [right, bottom], [left, bottom]]
    return {"kind": kind, "polygon": polygon} | ({"story": story[0]} if story else {})


def main(data: Path, out: Path) -> None:
    sets = defaultdict(list)
    for line in REGIONS.read_text("utf-8").splitlines():
        path, *written = line.split("\t")
        part, name, picture = path.split("/", 2)
        sets[part, name].append((picture, list(map(region, written))))
    for (part, name), pages in sets.items():
        source, folder = data / part / name, out / name
        folder.mkdir(parents=True)
        if (source / "images").exists():
            (folder / "images").symlink_to((source / "images").resolve())
        with (folder / "labels.jsonl").open("w", encoding="utf-8") as labels:
            for picture, regions in pages:
                row = drawn(source, picture, folder) if "#" in picture else {"image": picture}
                labels.write(json.dumps(row | {"regions": regions}) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
