"""Text as Word's runs, each with its style and the language of its script."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby

from dafnet.writers.fields import escape
from dafnet.writers.flow.elements import Footnote, PageStart
from dafnet.writers.flow.notation import FRACTION, LOWERED, RAISED, fraction_terms, with_shifts
from dafnet.writers.office.docx_styles import LANGUAGE
from dafnet.writers.spans import Span, merged, text_of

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
_CONTROLS = {"\t": "<w:tab/>", "\n": "<w:br/>"}


def paragraph(
    spans: Sequence[Span],
    style: str,
    alignment: str = "left",
    numbering: str = "",
    indent: str = "",
    refer: Callable[[Footnote], str] = lambda _: "",
    before: str = "",
) -> str:
    """The XML of a paragraph.

    Args:
        style: The id of its style.
        alignment: `left`, `center` or `right`.
        numbering: XML of its properties, or empty; so is `indent`.
        refer: Gives the XML of the reference to a footnote.
        before: XML of runs that precede the text.
    """
    spans = merged(with_shifts(s for s in spans if not isinstance(s.anchor, PageStart)))
    scripts = _scripts(text_of(spans))
    right_to_left = 2 * sum(script in _RIGHT_TO_LEFT for script in scripts) > len(scripts)
    properties = f'<w:pStyle w:val="{style}"/>{numbering}{"<w:bidi/>" * right_to_left}{indent}'
    # Word mirrors the sides of a right-to-left paragraph, which starts at the right by itself.
    if alignment == "center" or (alignment == "right" and not right_to_left):
        properties += f'<w:jc w:val="{alignment}"/>'
    runs, start = [before], 0
    for span in spans:
        if isinstance(span.anchor, Footnote):
            runs.append(refer(span.anchor))
        elif FRACTION in span.style:
            runs.append(_fraction(span.text))
        else:
            runs += _runs(span, scripts[start : start + len(span.text)])
        start += len(span.text)
    return f"<w:p><w:pPr>{properties}</w:pPr>{''.join(runs)}</w:p>"


def _runs(span: Span, scripts: list[str]) -> Iterator[str]:
    for script, run in groupby(zip(span.text, scripts, strict=True), lambda each: each[1]):
        pieces = filter(None, re.split("([\t\n])", "".join(each[0] for each in run)))
        content = "".join(
            _CONTROLS.get(piece) or f'<w:t xml:space="preserve">{escape(piece)}</w:t>'
            for piece in pieces
        )
        properties = "".join(_properties(script, span.style))
        yield f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>"


def _fraction(text: str) -> str:
    """As normal text, so that its digits and units keep the document's font."""
    above, below = (
        f"<m:r><m:rPr><m:nor/></m:rPr><m:t>{escape(term)}</m:t></m:r>"
        for term in fraction_terms(text)
    )
    return f"<m:oMath><m:f><m:num>{above}</m:num><m:den>{below}</m:den></m:f></m:oMath>"


def _properties(script: str, style: frozenset[str]) -> Iterator[str]:
    """In the order of the schema. Complex scripts have a switch of their own for bold."""
    if "bold" in style:
        yield "<w:b/><w:bCs/>"
    if "struck" in style:
        yield "<w:strike/>"
    if RAISED in style or LOWERED in style:
        yield f'<w:vertAlign w:val="{"superscript" if RAISED in style else "subscript"}"/>'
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
