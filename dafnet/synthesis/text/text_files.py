"""Prose and word lists from a user's text files."""

import re
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path

from dafnet.errors import DataError
from dafnet.system.decoding import decode_text
from dafnet.text import drawn_order as bangla
from dafnet.text.alphabet import READ_SCRIPTS, Alphabet, script_of
from dafnet.text.normalization import normalize

TEXT_SUFFIXES = (".txt", ".md", ".tsv", ".wordlist")


class TextFiles:
    """The words that the alphabet can spell. A file counts for the script that most of it is in.

    Attributes:
        passages: For each script, the words of each file of prose.
        listed: For each script, the words of the files that have one on a line.
        missing: Counts of the symbols outside the alphabet, whose words were left out.
    """

    def __init__(
        self, locations: Sequence[str | Path], exclude: Sequence[str], alphabet: Alphabet
    ) -> None:
        self._alphabet = alphabet
        self.passages: dict[str, list[list[str]]] = {script: [] for script in READ_SCRIPTS}
        self.listed: dict[str, list[str]] = {script: [] for script in READ_SCRIPTS}
        self.missing: Counter[str] = Counter()
        for path in _text_files([Path(location) for location in locations], exclude):
            self._add(path)

    def _add(self, path: Path) -> None:
        try:
            lines = decode_text(path.read_bytes()).splitlines()
        except UnicodeError as error:
            raise DataError(f"{path}: not UTF-8 text; save it as UTF-8") from error
        text = " ".join(line.rpartition("\t")[2] for line in lines)
        if path.suffix == ".md":
            text = re.sub(r"[#*_\\|>]", "", text).replace("---", "—").replace("--", "—")
            text = re.sub("``|''", '"', text).replace("`", "'")
        words = normalize(text, plain_marks=False).split()
        usable = {word: self._usable(word) for word in set(words)}
        self.missing.update(s for w in words if not usable[w] for s in self._alphabet.missing(w))
        kept = list(filter(usable.get, words))
        scripts = Counter(script_of(word[0]) for word in kept[:2000])
        script = max(READ_SCRIPTS, key=scripts.__getitem__)
        if len(words) <= len(lines):
            self.listed[script] += kept
        elif kept:
            self.passages[script].append(kept)

    def _usable(self, word: str) -> bool:
        drawn = bangla.to_drawn(word)
        if len(drawn) > 24 or self._alphabet.missing(word):
            return False
        return bangla.with_joined_ra(bangla.from_drawn(drawn), "র") == bangla.with_joined_ra(
            word, "র"
        )


def _text_files(locations: Sequence[Path], exclude: Sequence[str]) -> list[Path]:
    found: list[Path] = []
    for location in locations:
        if not location.exists():
            raise DataError(f"{location}: no such text file or folder")
        inside = sorted(path for path in location.rglob("*") if path.suffix in TEXT_SUFFIXES)
        found += inside if location.is_dir() else [location]
    return [path for path in found if not any(fnmatch(path.name, name) for name in exclude)]
