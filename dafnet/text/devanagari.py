"""Devanagari between Unicode order and the order in which it is drawn.

A consonant that loses its vowel is one symbol, such as ``क्``, whether it is drawn as a half form or
with a visible virama. ि comes before its cluster, and the reph after the cluster's vowel sign.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

VIRAMA = "्"
NUKTA = "़"
REPH = "र" + VIRAMA
RAKAR = VIRAMA + "र"
LEFT_SIGN = "ि"
CONSONANTS = (*"कखगघङचछजझञटठडढणतथदधनपफबभमयरलळवशषसह", *(letter + NUKTA for letter in "कखगजडढफ"))
HALVES = tuple(consonant + VIRAMA for consonant in CONSONANTS if consonant != "र")
VOWELS = tuple("अआइईउऊऋएऐऑओऔ")
RIGHT_SIGNS = tuple("ाीुूृॄॅेैॉोौ")
MARKS = tuple("ँंः")
DIGITS = tuple("०१२३४५६७८९")
SYMBOLS = (
    *(VOWELS + CONSONANTS + HALVES + RIGHT_SIGNS + MARKS + DIGITS),
    *(LEFT_SIGN, REPH, RAKAR, VIRAMA, "ऽ", "ॐ", "॰"),
)
# The dandas lie in this block, but serve Bangla too.
LETTERS = "\u0900-\u0963\u0966-\u097f"

_CONSONANT = f"[क-ह]{NUKTA}?"
_CLUSTER = re.compile(
    f"(?P<reph>{REPH}(?=[क-ह]))?(?P<body>{_CONSONANT}(?:{VIRAMA}{_CONSONANT})*{VIRAMA}?)"
    "(?P<sign>[ा-ौ]?)|(?P<other>.)"
)
_PART = re.compile(f"{RAKAR}|(?!र){_CONSONANT}{VIRAMA}(?!र)|{_CONSONANT}|{VIRAMA}")


def to_drawn(run: str) -> list[str]:
    """The drawn symbols of a run of `LETTERS`."""
    symbols: list[str] = []
    for cluster in _CLUSTER.finditer(run):
        if cluster["other"]:
            symbols.append(cluster["other"])
            continue
        left, right = (LEFT_SIGN, "") if cluster["sign"] == LEFT_SIGN else ("", cluster["sign"])
        symbols += [left, *_PART.findall(cluster["body"]), right, cluster["reph"]]
    return list(filter(None, symbols))


@dataclass
class _Cluster:
    body: str
    sign: str = ""
    reph: bool = False
    marks: str = ""

    @property
    def open(self) -> bool:
        """Whether the next consonant joins it."""
        return self.body.endswith(VIRAMA)

    def attach(self, symbol: str) -> None:
        """Take a dependent symbol, unless the result would be ill-formed."""
        consonant = "क" <= self.body[0] <= "ह"
        if symbol == REPH:
            self.reph = consonant
        elif self.open:
            return
        elif symbol in MARKS:
            if (consonant or self.body in VOWELS) and symbol not in self.marks:
                self.marks += symbol
        elif symbol in RIGHT_SIGNS:
            self.sign = self.sign or symbol * consonant
        elif consonant and (symbol == RAKAR or (self.sign in ("", LEFT_SIGN) and not self.marks)):
            self.body += symbol

    def spell(self) -> str:
        return REPH * self.reph + self.body + ("" if self.open else self.sign + self.marks)


_DEPENDENT = frozenset([*RIGHT_SIGNS, *MARKS, REPH, RAKAR, VIRAMA])


def from_drawn(symbols: Iterable[str]) -> str:
    """Well-formed text from Devanagari symbols. A sign that has no base is left out."""
    clusters: list[_Cluster] = []
    waiting = ""
    for symbol in symbols:
        consonant = "क" <= symbol[0] <= "ह"
        if symbol == LEFT_SIGN:
            waiting = symbol
        elif symbol in _DEPENDENT:
            if clusters:
                clusters[-1].attach(symbol)
        elif consonant and clusters and clusters[-1].open and not waiting:
            clusters[-1].body += symbol
        else:
            clusters.append(_Cluster(symbol, waiting * consonant))
            waiting = ""
    return "".join(cluster.spell() for cluster in clusters)
