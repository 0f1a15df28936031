"""Finding fonts, and shaping and rasterizing with HarfBuzz."""

import string
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property
from importlib.metadata import entry_points
from importlib.resources import files
from itertools import accumulate
from pathlib import Path

import cv2
import numpy as np
import uharfbuzz as hb
from rapidfuzz.distance.Levenshtein import distance

from dafnet.errors import DataError
from dafnet.synthesis.rng import Rng
from dafnet.text import devanagari

EM = 48
SUBPIXELS = 64
BOOK_SHARE = 0.5
FONT_SUFFIXES = (".ttf", ".otf", ".ttc")
_PROBES = {
    "bangla": "অকক্ষংঃঁ০৯িৌ",
    "devanagari": "अकक्षिौं",
    "korean": "한국어글",
    "chinese": "中国这们汉语",
    "arabic": "العربيةضغ",
    "latin": string.ascii_letters + string.digits + "!?&@%()",
}
_OTHER_PROBES = {
    "gurmukhi": "ਕਮਾਿ",
    "gujarati": "કમાિ",
    "odia": "କମାି",
    "tamil": "கமாி",
    "telugu": "కమాి",
    "kannada": "ಕಮಾಿ",
    "malayalam": "കമാി",
    "sinhala": "කනාි",
    "thai": "กมาิ",
    "myanmar": "ကအာိ",
    "khmer": "កអាិ",
    "tibetan": "ཀཧི",
    "ol chiki": "ᱚᱷ",
    "meetei": "ꯀꯢ",
    "georgian": "აჰ",
    "armenian": "աֆ",
    "ethiopic": "ሀፐ",
    "cyrillic": "ЖЯджя",
    "greek": "ΞΨάέςξ",
    "hebrew": "אשת",
}
# A font that draws the virama or the whole র of these conjuncts cannot shape its script.
_CONJUNCTS = {"bangla": "দ্রক্ষস্তক্রি", "devanagari": "प्रक्षस्तक्रि"}
_ACCENTED = "ŽłĞő"
_NO_DOTTED_CIRCLE = hb.BufferFlags.DO_NOT_INSERT_DOTTED_CIRCLE
_INSTANCES = (
    {"wght": 400},
    {"wght": 600},
    {"wght": 800},
    {"wght": 700, "wdth": 75},
    {"wght": 300, "wdth": 85},
    {"wght": 700, "wdth": 125},
)


@dataclass(frozen=True)
class Glyph:
    """`(height, width)` uint8 coverage, with its top left corner relative to the pen, y down."""

    ink: np.ndarray
    left: int
    top: int
    glyph_id: int = 0


class Font:
    """One face at `EM` pixels. Each glyph is rasterized once."""

    def __init__(self, path: Path, variation: dict[str, int] | None = None) -> None:
        self.path = path
        self.variation = variation or {}
        self._face = hb.Face(hb.Blob.from_file_path(str(path)))
        if not self._face.glyph_count:
            raise DataError(f"{path}: not a TrueType or OpenType font")
        self._font = hb.Font(self._face)
        self._font.scale = (EM * SUBPIXELS, EM * SUBPIXELS)
        self._font.set_variations(self.variation)
        self._glyphs: dict[int, Glyph] = {}
        self._drawn = dict.fromkeys(" \u200c\u200d", True)

    def __reduce__(self) -> tuple[type, tuple[Path, dict[str, int]]]:
        return Font, (self.path, self.variation)

    @property
    def family(self) -> str:
        names = (hb.OTNameIdPredefined.TYPOGRAPHIC_FAMILY, hb.OTNameIdPredefined.FONT_FAMILY)
        return next(filter(None, map(self._face.get_name, names)), self.path.stem)

    def instances(self) -> list["Font"]:
        """Several weights and widths of a variable font; else the font itself."""
        axes = {axis.tag for axis in self._face.axis_infos}
        return [Font(self.path, each) for each in _INSTANCES if axes >= set(each)] or [self]

    def covers(self, text: str) -> bool:
        return all(map(self._drawn.get, text)) or all(map(self._draws, text))

    def _draws(self, character: str) -> bool:
        """Some fonts map a character to an empty glyph, or Devanagari digits to Latin shapes."""
        if character not in self._drawn:
            glyph_id = self._font.get_nominal_glyph(ord(character))
            box = self._font.get_glyph_extents(glyph_id) if glyph_id else None
            misdrawn = character in devanagari.DIGITS and self._has_latin_eight
            self._drawn[character] = bool(box and box.width) and not misdrawn
        return self._drawn[character]

    @cached_property
    def _has_latin_eight(self) -> bool:
        """Whether ८, which is open, is drawn with the two counters of an 8."""
        ink = self.glyph(self._font.get_nominal_glyph(ord("८")) or 0).ink
        paper = np.pad(ink < 128, 1, constant_values=True).astype(np.uint8)
        # Two holes, the surrounding paper, and the label of the ink itself.
        return cv2.connectedComponents(paper, connectivity=4)[0] == 4

    def scripts(self) -> list[str]:
        """The scripts that this font is trusted to draw.

        Older Indic fonts keep their own digits and signs in the Latin slots. Accented letters
        show that a font was made for Latin too.
        """
        scripts = [script for script, probe in _PROBES.items() if self.covers(probe)]
        if len(scripts) > 1 and ("bangla" in scripts or not self.covers(_ACCENTED)):
            scripts = [script for script in scripts if script != "latin"]
        scripts += [script for script, probe in _OTHER_PROBES.items() if self.covers(probe)]
        return [script for script in scripts if self._joins(_CONJUNCTS.get(script, ""))]

    @cached_property
    def italic(self) -> bool:
        return self._font.get_style_value(hb.StyleTag.SLANT_ANGLE) != 0

    def _joins(self, conjuncts: str) -> bool:
        if not conjuncts:
            return True
        unjoined = [self._font.get_nominal_glyph(ord(each)) for each in conjuncts[1:3]]
        return all(glyph.glyph_id not in unjoined for glyph, *_ in self.shape(conjuncts))

    @cached_property
    def capitals_only(self) -> bool:
        """Whether small letters are drawn as capitals, which have no descenders."""
        small = [self.glyph(self._font.get_nominal_glyph(ord(c)) or 0) for c in "pgy"]
        return all(glyph.top + len(glyph.ink) < 0.07 * EM for glyph in small)

    @cached_property
    def cursive(self) -> bool:
        """Whether its small Latin letters join, each reaching past the start of the next."""
        letters = self.shape("adehilmnu")
        overlaps = [glyph.left + glyph.ink.shape[1] - step for glyph, _, _, step in letters]
        return min(overlaps) > 0.02 * EM

    def shape(self, text: str, feature: str = "") -> Iterator[tuple[Glyph, float, float, float]]:
        """Each glyph with its offset (right, down) and advance, with an OpenType feature on."""
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.guess_segment_properties()
        buffer.flags = _NO_DOTTED_CIRCLE
        hb.shape(self._font, buffer, {feature: True} if feature else None)
        known = self._glyphs.get
        for info, position in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            glyph = known(info.codepoint) or self.glyph(info.codepoint)
            yield (
                glyph,
                position.x_offset / SUBPIXELS,
                -position.y_offset / SUBPIXELS,
                position.x_advance / SUBPIXELS,
            )

    def glyph(self, glyph_id: int) -> Glyph:
        if glyph_id not in self._glyphs:
            self._glyphs[glyph_id] = self._rasterize(glyph_id)
        return self._glyphs[glyph_id]

    def _rasterize(self, glyph_id: int) -> Glyph:
        raster = hb.RasterDraw()
        raster.scale_factor = (SUBPIXELS, SUBPIXELS)
        raster.draw_glyph(self._font, glyph_id)
        image = raster.render()
        if image is None or not image.buffer:
            return Glyph(np.zeros((0, 0), np.uint8), 0, 0, glyph_id)
        box = image.extents
        rows = np.frombuffer(image.buffer, np.uint8).reshape(box.height, box.stride)
        top = -box.y_origin - box.height
        return Glyph(rows[::-1, : box.width].copy(), box.x_origin, top, glyph_id)


def packaged_font_folders() -> list[Path]:
    """The folders of every installed `fontpkg-*` package."""
    packages = sorted(point.module for point in entry_points(group="fontpkg.family"))
    return [Path(str(files(package))) for package in packages]


def find_font_files(locations: Sequence[Path], exclude: Sequence[str] = ()) -> list[Path]:
    found: list[Path] = []
    for location in locations:
        if not location.exists():
            raise DataError(f"{location}: no such font file or folder")
        paths = sorted(location.rglob("*")) if location.is_dir() else [location]
        fonts = [path for path in paths if path.suffix.lower() in FONT_SUFFIXES]
        if not fonts:
            raise DataError(f"{location}: holds no {', '.join(FONT_SUFFIXES)} font")
        found += fonts
    return [path for path in found if not any(fnmatch(path.name, name) for name in exclude)]


class FontLibrary:
    """Fonts by script and family. Packaged fonts serve each script that `locations` has none for.

    `exclude` and `book_fonts` are patterns of file names. Each of `book_fonts` gets an equal
    part of `BOOK_SHARE` of printed text.
    """

    def __init__(
        self,
        locations: Sequence[str | Path] = (),
        exclude: Sequence[str] = (),
        book_fonts: Sequence[str] = (),
    ) -> None:
        user_fonts = _by_script(
            find_font_files([Path(location) for location in locations], exclude)
        )
        self.families = _by_script(find_font_files(packaged_font_folders())) | user_fonts
        for script in ("bangla", "latin"):
            if script not in self.families:
                raise DataError(f"no {script} font found; install dafnet[train] or name a folder")
        self._covering: dict[str, list[Font]] = {}
        self._books: dict[str, list[list[Font]]] = {}
        self._weights: dict[str, list[float]] = {}
        for script, families in self.families.items():
            self._weights[script] = list(accumulate(min(len(each), 4) ** 0.5 for each in families))
            fonts = [font for family in families for font in family]
            matches = ([f for f in fonts if fnmatch(f.path.name, name)] for name in book_fonts)
            self._books[script] = list(filter(None, matches))

    def pick(self, script: str, rng: Rng, printed: bool = False) -> Font:
        """A family with many faces is chosen more often, but less than in proportion."""
        if printed and self._books[script] and rng.happens(BOOK_SHARE):
            return rng.choice(rng.choice(self._books[script]))
        (family,) = rng.choices(self.families[script], cum_weights=self._weights[script])
        return rng.choice(family)

    def covering(self, sign: str, rng: Rng) -> Font | None:
        """A Latin font that has this sign, as a word processor falls back on one."""
        if sign not in self._covering:
            families = self.families["latin"]
            self._covering[sign] = [
                font for each in families for font in each[:2] if font.covers(sign)
            ]
        return rng.choice(self._covering[sign]) if self._covering[sign] else None

    def italic_of(self, font: Font) -> Font | None:
        """The italic face of a Latin font's family whose file is named most like its own."""
        family = next((each for each in self.families["latin"] if font in each), [])
        italics = (each for each in family if each.italic)
        return min(italics, key=lambda each: distance(each.path.name, font.path.name), default=None)


def _by_script(paths: Sequence[Path]) -> dict[str, list[list[Font]]]:
    found: dict[str, dict[str, list[Font]]] = defaultdict(lambda: defaultdict(list))
    for font in map(Font, paths):
        for script in font.scripts():
            found[script][font.family] += font.instances()
    return {script: list(families.values()) for script, families in found.items()}
