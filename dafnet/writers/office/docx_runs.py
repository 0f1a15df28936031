"""Text as Word's runs, each with its style and the language of its script."""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from docx.text.paragraph import Paragraph

from dafnet.writers.office.docx_styles import LANGUAGE, element
from dafnet.writers.spans import Span, text_of

# Word keeps three languages for a run: `bidi` for complex scripts, `eastAsia`, and `val` for the
# rest. It knows no tag for a script alone, so each script gets its most widely written language.
# The keys are the first words of the characters' Unicode names.
_LANGUAGES = {
    "BENGALI": ("bidi", LANGUAGE),
    "DEVANAGARI": ("bidi", "hi-IN"),
    "GURMUKHI": ("bidi", "pa-IN"),
    "GUJARATI": ("bidi", "gu-IN"),
    "ORIYA": ("bidi", "or-IN"),
    "TAMIL": ("bidi", "ta-IN"),
    "TELUGU": ("bidi", "te-IN"),
    "KANNADA": ("bidi", "kn-IN"),
    "MALAYALAM": ("bidi", "ml-IN"),
    "SINHALA": ("bidi", "si-LK"),
    "TIBETAN": ("bidi", "bo-CN"),
    "MYANMAR": ("bidi", "my-MM"),
    "THAI": ("bidi", "th-TH"),
    "LAO": ("bidi", "lo-LA"),
    "KHMER": ("bidi", "km-KH"),
    "ARABIC": ("bidi", "ar-SA"),
    "HEBREW": ("bidi", "he-IL"),
    "SYRIAC": ("bidi", "syr-SY"),
    "THAANA": ("bidi", "dv-MV"),
    "HANGUL": ("eastAsia", "ko-KR"),
    "CJK": ("eastAsia", "zh-CN"),
    "HIRAGANA": ("eastAsia", "ja-JP"),
    "KATAKANA": ("eastAsia", "ja-JP"),
    "CYRILLIC": ("val", "ru-RU"),
    "GREEK": ("val", "el-GR"),
    "ARMENIAN": ("val", "hy-AM"),
    "GEORGIAN": ("val", "ka-GE"),
    "ETHIOPIC": ("val", "am-ET"),
}
_RIGHT_TO_LEFT = ("ARABIC", "HEBREW", "SYRIAC", "THAANA")
_DANDAS, _DANDA_SCRIPTS = "\u0964\u0965", ("BENGALI", "DEVANAGARI", "GURMUKHI", "ORIYA")
_JOINERS = "\u200c\u200d"
# Latin, and all else that is left in the document's own language.
_DEFAULT = ""


def add_runs(paragraph: Paragraph, spans: Sequence[Span], alignment: str = "left") -> None:
    """Fills a paragraph, and sets its direction and its alignment: `left`, `center` or `right`."""
    text = text_of(spans)
    scripts = _scripts(text)
    styles = (span.style for span in spans for _ in span.text)
    characters = zip(text, scripts, styles, strict=True)
    for (script, style), run in groupby(characters, lambda each: each[1:]):
        node = paragraph.add_run("".join(each[0] for each in run))._r
        if properties := "".join(_properties(script, style)):
            node.insert(0, element("rPr", properties))
    right_to_left = 2 * sum(script in _RIGHT_TO_LEFT for script in scripts) > len(scripts)
    if right_to_left:
        later = ("w:spacing", "w:ind", "w:jc")
        paragraph._p.get_or_add_pPr().insert_element_before(element("bidi"), *later)
    # Word mirrors the sides of a right-to-left paragraph, which starts at the right by itself.
    if alignment == "center" or (alignment == "right" and not right_to_left):
        paragraph._p.get_or_add_pPr().append(element("jc", val=alignment))


def _properties(script: str, style: frozenset[str]) -> Iterator[str]:
    """In the order of the schema. Complex scripts have a switch of their own for bold."""
    if "bold" in style:
        yield "<w:b/><w:bCs/>"
    if "struck" in style:
        yield "<w:strike/>"
    if script in _LANGUAGES:
        slot, language = _LANGUAGES[script]
        if slot == "bidi":
            yield "<w:rtl/>" if script in _RIGHT_TO_LEFT else "<w:cs/>"
        yield f'<w:lang w:{slot}="{language}"/>'


def _scripts(text: str) -> list[str]:
    """Each character's script. Spaces and punctuation take the one that stands on both sides."""
    scripts: list[str] = []
    last, gap = _DEFAULT, ""
    for character in text:
        script = _script_of(character)
        if character in _DANDAS:
            script = last if last in _DANDA_SCRIPTS else "BENGALI"
        elif not gap and _is_attached(character) and scripts:
            script = script or last
        if script is None:
            gap += character
            continue
        leading_joiners = len(gap) - len(gap.rstrip(_JOINERS))
        scripts += [script if script == last else _DEFAULT] * (len(gap) - leading_joiners)
        scripts += [script] * (leading_joiners + 1)
        last, gap = script, ""
    return scripts + [_DEFAULT] * len(gap)


@cache
def _script_of(character: str) -> str | None:
    """None for what all scripts share."""
    name = unicodedata.name(character, "?").replace("-", " ").split()[0]
    if name in _LANGUAGES:
        return name
    return _DEFAULT if character.isalnum() else None


def _is_attached(character: str) -> bool:
    """Word shapes each run alone, so a joiner or combining mark stays with its letter."""
    return character in _JOINERS or unicodedata.category(character).startswith("M")
