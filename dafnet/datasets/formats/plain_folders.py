"""Sets without a table: `.gt.txt` files, a folder of masks, or a folder for each class."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from dafnet.datasets.folder import Folder, Pictures, folded, report_left_out
from dafnet.datasets.label_files import clean, read_text
from dafnet.datasets.masks import guess_coding
from dafnet.datasets.samples import Sample
from dafnet.datasets.scripts import is_script_name, script_name
from dafnet.errors import DataError
from dafnet.results import UNREAD_MARK
from dafnet.text.alphabet import NOT_TEXT

_MASK_WORD = r"(?:masks?|gts?|ground[ _-]?truths?|labels|annotations)"
_MASK_FOLDER = re.compile(rf"(?<![a-z]){_MASK_WORD}(?![a-z])")
_MASK_AFFIX = r"^(?:gt|mask)_|[_.-](?:gt|mask|estgt)$"
_NO_CLASS = re.compile(r"train(ing)?|test(ing)?|val(id(ation)?)?|dev|images?|data")


def read_transcripts(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    """`NAME.gt.txt` beside each crop, as Tesseract and kraken train from."""
    used, empty, unread = set(), [], []
    for label, picture in Pictures(folder, folder.pictures).pair(labels, r"\.gt$"):
        used.add(picture)
        # Any text passes for a transcript, so nothing later would catch a binary file.
        if "\0" in (content := read_text(label)):
            raise DataError(f"{label}: holds zero bytes, so it is not UTF-8 text; save it as UTF-8")
        if UNREAD_MARK in (text := clean(content)):
            unread.append(label)
        elif text:
            yield Sample(picture, text=text)
        else:
            empty.append(label)
    report_left_out("empty transcripts", empty)
    report_left_out("transcripts with the mark of an unread word", unread)
    _report_unlabelled(folder, used)


def find_masks(folder: Folder) -> list[Path]:
    return [path for path in _pictures(folder) if _is_mask(folder, path)]


def read_masks(folder: Folder, labels: Sequence[Path]) -> Iterator[Sample]:
    photos = Pictures(folder, (path for path in folder.pictures if not _is_mask(folder, path)))
    pairs = list(photos.pair(labels, _MASK_AFFIX))
    coding = guess_coding([mask for mask, _ in pairs])
    _report_unlabelled(folder, {*labels, *(picture for _, picture in pairs)})
    return (Sample(picture, mask, mask_coding=coding) for mask, picture in pairs)


def find_classed(folder: Folder) -> list[Path]:
    return [path for path in _pictures(folder) if _class_of(folder, path)]


def names_scripts(folder: Folder, pictures: Sequence[Path]) -> bool:
    return any(map(is_script_name, {_class_of(folder, path) for path in pictures}))


def names_glyphs(folder: Folder, pictures: Sequence[Path]) -> bool:
    """Whether each folder is named by one character, or by a cluster that is not ASCII."""
    names = {_class_of(folder, path) for path in pictures}
    return all(len(name) == 1 or not any(map(str.isascii, name)) for name in names)


def read_script_folders(folder: Folder, pictures: Sequence[Path]) -> Iterator[Sample]:
    _report_unlabelled(folder, set(pictures))
    for path in pictures:
        script = script_name(_class_of(folder, path))
        yield Sample(path, words=()) if script == NOT_TEXT else Sample(path, script=script)


def read_glyph_folders(folder: Folder, pictures: Sequence[Path]) -> Iterator[Sample]:
    _report_unlabelled(folder, set(pictures))
    return (Sample(path, text=_class_of(folder, path)) for path in pictures)


def _pictures(folder: Folder) -> list[Path]:
    return folder.chosen(folder.pictures) if folder.path == folder.root else []


def _is_mask(folder: Folder, path: Path) -> bool:
    in_folder = _MASK_FOLDER.search(folder.below(path.parent))
    return bool(in_folder or re.search(_MASK_AFFIX, path.stem, re.IGNORECASE))


def _class_of(folder: Folder, path: Path) -> str:
    """The first folder on the way to a picture that is not a mere container; empty if none."""
    names = path.relative_to(folder.root).parts[:-1]
    return next((clean(name) for name in names if not _NO_CLASS.fullmatch(folded(name))), "")


def _report_unlabelled(folder: Folder, used: set[Path]) -> None:
    report_left_out("pictures without labels", [p for p in _pictures(folder) if p not in used])
