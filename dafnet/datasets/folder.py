"""The files of a set, and which picture belongs to which label."""

import logging
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path, PurePosixPath

from dafnet.errors import DataError

PICTURE_SUFFIX = r"\.(?:jpe?g|jfif|png|tiff?|webp|gif|bmp|avif|hei[cf]|jp2|p[bgpn]m)"
_PICTURE_NAME = re.compile(PICTURE_SUFFIX + r"\Z", re.IGNORECASE)
_REPORT_PICTURES = "index.files"
_SPLITS = re.compile(r"train|test|val(?:id|\b)")
log = logging.getLogger(__name__)


def is_picture(name: str) -> bool:
    return _PICTURE_NAME.search(name) is not None


def is_pdf(name: str) -> bool:
    return name.lower().endswith(".pdf")


def folded(name: str) -> str:
    """A name without its case and Unicode composition, which some file systems ignore."""
    return unicodedata.normalize("NFKC", name).casefold()


def report_left_out(what: str, names: Sequence[object]) -> None:
    if names:
        log.warning("warning: %s: %d left out, the first being %s", what, len(names), names[0])


class Folder:
    """A folder, or one label file with the folder it lies in.

    Args:
        path: The folder or the label file.
        part: If given, only label files with this in their path below the folder count.
    """

    def __init__(self, path: Path, part: str = "") -> None:
        self.path, self.part = path, folded(part)
        self.root = path if path.is_dir() else path.parent

    @cached_property
    def files(self) -> list[Path]:
        """Every visible file, in an order that is the same on every system."""
        found: list[Path] = []
        seen: set[Path] = set()
        for parent, folders, names in os.walk(self.root, followlinks=True):
            here = Path(parent)
            if here.resolve() in seen:
                folders.clear()
                continue
            seen.add(here.resolve())
            folders[:] = sorted(filter(_visible, folders), key=folded)
            found += [here / name for name in sorted(filter(_visible, names), key=folded)]
        return found

    @cached_property
    def pictures(self) -> list[Path]:
        return [path for path in self.files if is_picture(path.name)]

    def below(self, path: Path) -> str:
        """A file's case-folded path from the root, with forward slashes."""
        return folded("/".join(path.parts[len(self.root.parts) :]))

    def chosen(self, paths: Iterable[Path]) -> list[Path]:
        return [path for path in paths if self.part in self.below(path)]

    def labels(self, *suffixes: str) -> list[Path]:
        """The label files to consider."""
        files = self.files if self.path == self.root else [self.path]
        return self.chosen(path for path in files if path.name.lower().endswith(suffixes))

    def only(self, labels: Sequence[Path]) -> Path:
        """The one file that lists a set. Joining several could mix test and training data."""
        if len(labels) > 1:
            names = ", ".join(str(path.relative_to(self.root)) for path in labels[:3])
            raise DataError(f"{self.path}: holds {len(labels)} sets, such as {names}; name one")
        return labels[0]

    def resolve(self, label: Path, written: str) -> Path | None:
        """The picture at a path that a label file gives, perhaps as another machine spelt it."""
        written = written.strip()
        direct = label.parent / written.replace("\\", "/")
        if os.path.isfile(direct):  # noqa: PTH113 - `Path.is_file` raises on an overlong name.
            return direct
        wanted = PurePosixPath("/", folded(written.replace("\\", "/")))
        matches = []
        index = self._pdfs if is_pdf(written) else self._index
        has_suffix = is_picture(written) or is_pdf(written)
        for path in index.named(wanted.stem if has_suffix else wanted.name):
            actual = "/" + self.below(path if has_suffix else path.with_suffix(""))
            if actual.endswith(str(wanted)) or str(wanted).endswith(actual):
                matches.append(path)
        return nearest(self, label, matches)

    def picture_of(self, label: Path, written: str, affix: str) -> Path | None:
        """The picture that a label file names, or else the one that it is named after."""
        named = self.resolve(label, written) if written else None
        return named or self.resolve(label, re.sub(affix, "", label.stem))

    @cached_property
    def _pdfs(self) -> "Pictures":
        return Pictures(self, (path for path in self.files if is_pdf(path.name)))

    @cached_property
    def _index(self) -> "Pictures":
        return Pictures(self, self.pictures)


class Pictures:
    """Pictures by their names without the suffix."""

    def __init__(self, folder: Folder, paths: Iterable[Path]) -> None:
        self._folder = folder
        self._by_stem: dict[str, list[Path]] = defaultdict(list)
        for path in paths:
            self._by_stem[folded(path.stem)].append(path)

    def named(self, stem: str) -> list[Path]:
        return self._by_stem.get(folded(stem), [])

    def find(self, label: Path, *stems: str) -> Path | None:
        """The label's picture, under the first of the names that gives one."""
        found = (nearest(self._folder, label, self.named(stem)) for stem in stems)
        return next(filter(None, found), None)

    def pair(self, labels: Sequence[Path], affixes: str = "") -> Iterator[tuple[Path, Path]]:
        """Each label file with its picture. The pattern `affixes` is cut from the label's name."""
        unmatched = []
        for label in labels:
            bare = re.sub(affixes, "", label.stem, flags=re.IGNORECASE)
            names = [bare, Path(bare).stem] if is_picture(bare) else [bare]
            if picture := self.find(label, *names, label.stem):
                yield label, picture
            else:
                unmatched.append(label)
        require_pictures(self._folder, unmatched, len(labels))


def require_pictures(folder: Folder, missing: Sequence[object], total: int) -> None:
    """Benchmarks come in several archives, so some pictures may be absent, but not all."""
    if missing and len(missing) == total:
        raise DataError(
            f"{folder.path}: found labels, such as {missing[0]}, but none of their pictures; "
            "name a folder that holds both"
        )
    report_left_out("labels without a picture", missing)


def nearest(folder: Folder, label: Path, candidates: Sequence[Path]) -> Path | None:
    """Among pictures of one name, the one whose folder goes best with the label's.

    Benchmarks number their training and test pictures alike, and keep labels in other folders.
    """
    own = folder.below(label.parent)
    splits, words = _splits_in(own), set(re.findall(r"[^\W_]+", own))
    ranks = {}
    for path in candidates:
        other = folder.below(path.parent)
        if splits and _splits_in(other) and not splits & _splits_in(other):
            continue
        ranks[path] = (
            path.parent == label.parent,
            len(set(label.parents) & set(path.parents)),
            len(splits & _splits_in(other)),
            len(words & set(re.findall(r"[^\W_]+", other))),
        )
    best = [path for path, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        raise DataError(f"{label}: fits both {best[0]} and {best[1]}; move one of them away")
    return best[0] if best else None


def _splits_in(folder_path: str) -> set[str]:
    return {found[:3] for found in _SPLITS.findall(folder_path)}


def _visible(name: str) -> bool:
    return not name.startswith((".", "~$")) and name not in ("__MACOSX", _REPORT_PICTURES)
