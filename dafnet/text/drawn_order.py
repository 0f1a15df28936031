"""Bangla between Unicode order and the left-to-right order in which it is drawn.

A drawn symbol is a string: a letter, a joined consonant such as ``্র``, the reph ``র্``, a sign, or
any other character. ি ে ৈ come before their cluster, ো and ৌ are split around it, and the reph
follows its last consonant. Assamese draws its reph and its joined ৰ as Bangla does, so those share
Bangla's symbols. Runs of Devanagari are handed to `devanagari`.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

from dafnet.text import devanagari
from dafnet.text.normalization import ZWJ, ZWNJ

HASANTA = "্"
NUKTA = "়"
REPH = "র" + HASANTA
YA_PHALA = HASANTA + "য"
AU_MARK = "ৗ"
CANDRABINDU = "ঁ"
CONSONANTS = (*"কখগঘঙচছজঝঞটঠডঢণতথদধনপফবভমযরলশষসহ", *(letter + NUKTA for letter in "ডঢয"))
ASSAMESE = tuple("ৰৱ")
VOWELS = tuple("অআইঈউঊঋএঐওঔ")
JOINED = tuple(HASANTA + consonant for consonant in CONSONANTS)
LEFT_SIGNS = tuple("িেৈ")
RIGHT_SIGNS = tuple("াীুূৃ" + AU_MARK)
FINAL_SIGNS = tuple("ংঃ")
DIGITS = tuple("০১২৩৪৫৬৭৮৯")

_SPLIT_SIGNS = {"ো": ("ে", "া"), "ৌ": ("ে", AU_MARK)}
_CONSONANT = f"(?:[ডঢয]{NUKTA}|[ক-হৰৱ])"
_CLUSTER = re.compile(
    f"(?P<reph>{REPH}(?={_CONSONANT}))?(?P<base>{_CONSONANT}|[অএ](?={YA_PHALA})){ZWJ}?"
    f"(?P<joined>(?:{HASANTA}{_CONSONANT})*)(?P<sign>[া-ৌ]?)|(?P<other>.)",
    re.DOTALL,
)
_JOINED = re.compile(HASANTA + _CONSONANT)
_BASES = frozenset(CONSONANTS + ASSAMESE)
_JOINED_RA = re.compile(f"(?<={HASANTA})[রৰ]|[রৰ](?={HASANTA}{_CONSONANT})")
# ত forms no conjunct with these. Fonts draw it as ৎ there, which is how such a word is spelt.
AFTER_KHANDA_TA = "কখপফশষস"
_UNJOINED_TA = re.compile(f"(?<!{HASANTA})ত{HASANTA}(?=[{AFTER_KHANDA_TA}])")
_DEVANAGARI_RUN = re.compile(f"([{devanagari.LETTERS}]+)")
_DEVANAGARI = frozenset(devanagari.SYMBOLS)


def with_joined_ra(text: str, ra: str) -> str:
    """Spell each reph and each joined ra with `ra`: Bangla's র or Assamese ৰ."""
    return _JOINED_RA.sub(ra, text)


def to_drawn(text: str) -> list[str]:
    """The drawn symbols of normalized text."""
    symbols: list[str] = []
    for index, run in enumerate(_DEVANAGARI_RUN.split(text)):
        symbols += devanagari.to_drawn(run) if index % 2 else _to_drawn(run)
    return symbols


def _to_drawn(text: str) -> list[str]:
    if "ৰ" in text or "ৱ" in text:
        text = with_joined_ra(text, "র").replace(HASANTA + "ৱ", HASANTA + "ব")
    symbols: list[str] = []
    for cluster in _CLUSTER.finditer(text):
        if cluster["other"]:
            symbols.append(cluster["other"])
            continue
        sign = cluster["sign"]
        left, right = _SPLIT_SIGNS.get(sign) or ((sign, "") if sign in LEFT_SIGNS else ("", sign))
        symbols += [left, cluster["base"], *_JOINED.findall(cluster["joined"])]
        symbols += [cluster["reph"], right]
    return [symbol for symbol in symbols if symbol and symbol != ZWNJ]


@dataclass
class _Cluster:
    """A base with the parts that were drawn around it."""

    base: str
    sign: str = ""
    joined: list[str] = field(default_factory=list)
    reph: bool = False
    candrabindu: bool = False
    final: str = ""

    def attach(self, symbol: str) -> None:
        """Take a dependent symbol, unless the result would be ill-formed."""
        consonant = self.base in _BASES
        if symbol in FINAL_SIGNS:
            # A visarga may follow an anusvara, as the colon of নংঃ.
            self.final += symbol * (self.final + symbol in ("ং", "ঃ", "ংঃ"))
        elif symbol == CANDRABINDU:
            self.candrabindu = consonant or self.base in VOWELS
        elif symbol == REPH:
            self.reph = consonant
        elif symbol in JOINED:
            if consonant or (self.base in ("অ", "এ") and symbol == YA_PHALA and not self.joined):
                self.joined.append(symbol)
        elif consonant or self.joined:
            if self.sign == "ে" and symbol in ("া", AU_MARK):
                self.sign += symbol
            elif not self.sign and symbol != AU_MARK:
                self.sign = symbol
        elif self.base == "অ" and symbol == "া":
            self.base = "আ"

    def accent(self, mark: str) -> None:
        """Take a combining mark, if Unicode has the letter that they make."""
        if len(letter := unicodedata.normalize("NFC", self.base + mark)) == 1:
            self.base = letter

    def spell(self) -> str:
        # Without the joiner, র + ্য would be drawn as য under a reph.
        joiner = ZWJ if self.base == "র" and self.joined[:1] == [YA_PHALA] else ""
        parts = [REPH * self.reph, self.base, joiner, *self.joined, self.sign]
        return "".join([*parts, CANDRABINDU * self.candrabindu, self.final])


DEPENDENT = frozenset([*JOINED, *RIGHT_SIGNS, *FINAL_SIGNS, REPH, CANDRABINDU, HASANTA])


def from_drawn(symbols: Iterable[str]) -> str:
    """Well-formed NFC text from drawn symbols. A sign that has no base is left out."""
    runs = groupby(symbols, _DEVANAGARI.__contains__)
    text = "".join((devanagari.from_drawn if own else _from_drawn)(run) for own, run in runs)
    return unicodedata.normalize("NFC", text)


def _from_drawn(symbols: Iterable[str]) -> str:
    clusters: list[_Cluster] = []
    waiting = ""
    for symbol in symbols:
        if symbol in LEFT_SIGNS:
            waiting = symbol
        elif "\u0300" <= symbol[0] <= "\u036f":
            if clusters:
                clusters[-1].accent(symbol)
        elif symbol not in DEPENDENT:
            clusters.append(_Cluster(symbol, sign=waiting if symbol in _BASES else ""))
            waiting = ""
        elif clusters and ("অ" <= clusters[-1].base[0] <= "ৎ" or clusters[-1].base in ASSAMESE):
            clusters[-1].attach(symbol)
        elif symbol == "ঃ":
            # After a space, a digit or a bracket, a visarga stands for a colon.
            clusters.append(_Cluster(":"))
    text = ""
    for cluster in clusters:
        if text.endswith(HASANTA) and cluster.base in _BASES:
            text += ZWNJ
        text += cluster.spell()
    text = _UNJOINED_TA.sub("ৎ", text)
    return with_joined_ra(text, "ৰ") if "ৰ" in text or "ৱ" in text else text
