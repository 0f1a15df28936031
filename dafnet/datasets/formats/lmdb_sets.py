"""The LMDB files that text recognition benchmarks come in: numbered crops with their texts."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from dafnet.datasets.folder import Folder, report_left_out
from dafnet.datasets.label_files import clean
from dafnet.datasets.lmdb_store import entries
from dafnet.datasets.samples import Sample
from dafnet.errors import DataError
from dafnet.system.decoding import decode_text


def find_lmdb(folder: Folder) -> list[Path]:
    return [path for path in folder.labels(".mdb") if path.name.lower() != "lock.mdb"]


def read_lmdb(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    path = folder.only(labels)
    samples, empty = [], []
    with entries(path) as value:
        if not (count := value("num-samples").strip()).isdigit():
            raise DataError(f"{path}: num-samples is {count[:20]!r}, and not a number")
        for number in range(1, int(count) + 1):
            key = f"label-{number:09}"
            try:
                text = clean(decode_text(value(key)))
            except UnicodeError as error:
                raise DataError(f"{path}, {key}: not UTF-8 text") from error
            if text:
                samples.append(Sample(path, text=text, key=f"image-{number:09}"))
            else:
                empty.append(f"{path}, {key}")
    report_left_out("crops without a label", empty)
    return iter(samples)
