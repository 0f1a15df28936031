"""Muting a page's text: it is drawn as before, and can no longer be searched or copied.

A run is one operator that shows text, or a whole marked-content sequence (a mark) with ActualText.
Runs are numbered from 1 in the order of drawing, also through form XObjects. Whatever is changed is
copied first, as other pages may share it.
"""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name, Operator

from dafnet.writers.pdf.twins import MutedFonts

# Poppler and pdfium extract nothing for a line break as ActualText; pdfium ignores an empty one.
_MUTED_TEXT = "\n"
_SHOWING = {"Tj", "TJ", "'", '"'}
_POSITIONING = {"Td", "TD", "Tm", "T*", "ET"}
_NESTING = {"BT", "ET", "q", "Q", "BMC", "BDC", "EMC", "Do"}
_ENCODING_KEYS = ("/Filter", "/DecodeParms", "/Length")
_INVISIBLE = 3
_MAX_DEPTH = 32


def mute(pdf: pikepdf.Pdf, page: pikepdf.Page, kept: Container[int], remap: bool) -> None:
    """Mute all runs but those `kept`. `remap` swaps fonts too, for viewers without ActualText."""
    _rewrite_page(_Rewriter(pdf, kept, MutedFonts(pdf) if remap else None), page)


def mute_annotation(pdf: pikepdf.Pdf, annotation: Any) -> None:
    """Mute its appearance stream. A field's value and a note's contents stay as they are."""
    appearance = annotation.get("/AP") if isinstance(annotation, Dictionary) else None
    if isinstance(appearance, Dictionary) and isinstance(
        form := appearance.get("/N"), pikepdf.Stream
    ):
        with suppress(pikepdf.PdfError, TypeError, ValueError):
            if (copy := _Rewriter(pdf, (), None).form(form, None, _State(), ())) is not None:
                annotation.AP = Dictionary(dict(appearance.items()) | {"/N": copy})


def colour_runs(pdf: pikepdf.Pdf, page: pikepdf.Page) -> None:
    """Give each run its number as its colour, by which pdfium tells a character's run."""
    _rewrite_page(_Rewriter(pdf, None, None), page)


def _rewrite_page(rewriter: "_Rewriter", page: pikepdf.Page) -> None:
    resources = _copy_resources(page.obj.get("/Resources"))
    if (content := rewriter.content(page, resources, _State(), ())) is not None:
        page.obj.Contents, page.obj.Resources = rewriter.pdf.make_stream(content), resources
    if rewriter.fonts:
        rewriter.fonts.finish()


@dataclass(frozen=True)
class _State:
    """The font that the page set, its size, whether its muted twin is set instead, and the mode."""

    font: Any = None
    size: Any = 0
    twinned: bool = False
    mode: Any = 0


class _Rewriter:
    """Mutes runs; or, without `kept`, colours them."""

    def __init__(
        self, pdf: pikepdf.Pdf, kept: Container[int] | None, fonts: MutedFonts | None
    ) -> None:
        self.pdf, self.fonts, self._kept = pdf, fonts, kept
        self._run_numbers = count(1)
        # For each open mark, the run that it or an outer one makes: 0 if that is muted already.
        self._marks: list[int | None] = [None]

    def content(
        self, source: Any, resources: Dictionary, state: _State, outer: tuple[Any, ...]
    ) -> bytes | None:
        """The rewritten content of a page or form; None if unchanged. Adds to `resources`."""
        instructions: list[Any] = list(pikepdf.parse_content_stream(source))
        saved, depth = [], len(self._marks)
        out: list[Any] = []
        changed = in_muted_span = False
        for index, instruction in enumerate(instructions):
            name, operands = str(instruction.operator), instruction.operands
            new, muted = [instruction], False
            if name in _SHOWING:
                run = next(self._run_numbers) if self._marks[-1] is None else self._marks[-1]
                if self._kept is None:
                    new.insert(0, _instruction("rg", *(part / 255 for part in run.to_bytes(3))))
                elif run and run not in self._kept and _has_no_effect(state, instructions, index):
                    new = []
                elif run:
                    muted = run not in self._kept
                    state, setting = self._font_for(state, muted, operands, resources)
                    new = setting + new
            elif name == "Tf" and len(operands) == 2:
                font = _named(resources, "/Font", operands[0])
                state = replace(state, font=font, size=operands[1], twinned=False)
            elif name == "Tr" and len(operands) == 1:
                state = replace(state, mode=operands[0])
            elif name == "q":
                saved.append(state)
            elif name == "Q" and saved:
                state = saved.pop()
            elif name in ("BMC", "BDC"):
                new = [self._rewrite_mark(instruction, resources)]
            elif name == "EMC" and len(self._marks) > depth:
                self._marks.pop()
            elif name == "Do" and len(operands) == 1:
                new = [self._rewrite_do(instruction, resources, state, outer)]
            if muted != in_muted_span and (name in _SHOWING or name in _NESTING):
                in_muted_span, properties = muted, Dictionary(ActualText=_MUTED_TEXT)
                new.insert(
                    0, _instruction("BDC", Name.Span, properties) if muted else _instruction("EMC")
                )
            changed = changed or len(new) != 1 or new[0] is not instruction
            out += new
        del self._marks[depth:]
        out += [_instruction("EMC")] * in_muted_span
        return pikepdf.unparse_content_stream(out) if changed else None

    def _font_for(
        self, state: _State, muted: bool, operands: Sequence[Any], resources: Dictionary
    ) -> tuple[_State, list[Any]]:
        twin = self.fonts.twin(state.font, operands) if self.fonts and muted else None
        if (twin is not None) == state.twinned:
            return state, []
        name = _add(self.pdf, resources, "/Font", state.font if twin is None else twin)
        return replace(state, twinned=twin is not None), [_instruction("Tf", name, state.size)]

    def _rewrite_mark(self, instruction: Any, resources: Dictionary) -> Any:
        entries: Any = instruction.operands[1] if len(instruction.operands) == 2 else None
        if isinstance(entries, Name):
            entries = _named(resources, "/Properties", entries)
        has_actual_text = isinstance(entries, Dictionary) and "/ActualText" in entries
        run = self._marks[-1]
        if has_actual_text and run is None:
            run = 0 if entries.ActualText == _MUTED_TEXT else next(self._run_numbers)
        self._marks.append(run)
        if not (has_actual_text and run) or self._kept is None or run in self._kept:
            return instruction
        others = {key: value for key, value in entries.items() if key != "/ActualText"}
        if any(getattr(value, "is_indirect", False) for value in others.values()):
            others = {}  # Operators cannot refer to objects.
        return _instruction("BDC", instruction.operands[0], Dictionary(others))

    def form(self, form: Any, resources: Any, state: _State, outer: tuple[Any, ...]) -> Any:
        """A form XObject's changed copy; None if it stays."""
        if form.objgen in outer or len(outer) >= _MAX_DEPTH:
            return None
        own = _copy_resources(form.get("/Resources", resources))
        if (content := self.content(form, own, state, (*outer, form.objgen))) is None:
            return None
        entries = {key: value for key, value in form.items() if key not in _ENCODING_KEYS}
        return self.pdf.make_stream(content, entries | {"/Resources": own})

    def _rewrite_do(
        self, instruction: Any, resources: Dictionary, state: _State, outer: tuple[Any, ...]
    ) -> Any:
        form = _named(resources, "/XObject", instruction.operands[0])
        is_form = isinstance(form, pikepdf.Stream) and form.get("/Subtype") == Name.Form
        copy = self.form(form, resources, state, outer) if is_form else None
        if copy is None:
            return instruction
        return _instruction("Do", _add(self.pdf, resources, "/XObject", copy))


def _has_no_effect(state: _State, instructions: Sequence[Any], index: int) -> bool:
    """Whether this operator draws nothing and moves no later text, so that it can be dropped."""
    if state.mode != _INVISIBLE or str(instructions[index].operator) not in ("Tj", "TJ"):
        return False
    later = (str(instructions[n].operator) for n in range(index + 1, len(instructions)))
    following = next((name for name in later if name in _SHOWING or name in _POSITIONING), "ET")
    return following in _POSITIONING


def _instruction(operator: str, *operands: Any) -> Any:
    return pikepdf.ContentStreamInstruction(list(operands), Operator(operator))


def _named(resources: Dictionary, kind: str, name: Any) -> Any:
    group = resources.get(kind)
    return group.get(name) if isinstance(group, Dictionary) and isinstance(name, Name) else None


def _copy_resources(resources: Any) -> Dictionary:
    """Deep enough that fonts and XObjects can be added."""
    copy = Dictionary(dict(resources.items()) if isinstance(resources, Dictionary) else {})
    for kind in ("/Font", "/XObject"):
        group = copy.get(kind)
        copy[kind] = Dictionary(dict(group.items()) if isinstance(group, Dictionary) else {})
    return copy


def _add(pdf: pikepdf.Pdf, resources: Dictionary, kind: str, item: Any) -> Name:
    item, group = item if item.is_indirect else pdf.make_indirect(item), resources[kind]
    names = (Name(f"/Dafnet{number}") for number in count(item.objgen[0]))
    name = next(n for n in names if n not in group or group[n].objgen == item.objgen)
    group[name] = item
    return name
