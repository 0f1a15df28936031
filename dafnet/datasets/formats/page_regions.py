"""The regions of a PAGE XML file, with the stories of its `ReadingOrder`."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dafnet.datasets.formats.xml_files import Element, element_context, page_polygon
from dafnet.datasets.label_files import BadLabel
from dafnet.datasets.region_labels import RegionLabel

# Only a `TextRegion` can hold lines. Those of these structure types hold the lines of another kind.
CELL, FIGURE_LABELS, FORMULA_TEXT = "table_cell", "figure_labels", "formula_text"
# PAGE's `paragraph` is often a whole column. These tags say that it is one paragraph, or a line of
# a picture without layout.
ONE_PARAGRAPH, LOOSE_LINE = "dafnet {kind:paragraph;}", "dafnet {kind:line;}"
_MARGIN, _PART = "margin", "part"
# The names of elements without `Region`, the schema's types, and the structure types of editors.
_NAMES = {
    "text": "text paragraph main commentary credit floating marginalia footnote footnotecontinued "
    "endnote tocentry listlabel other",
    "list_item": "listitem",
    "heading": "heading title headline",
    "caption": "caption",
    "table": "table",
    "figure": "figure image graphic linedrawing chart map illustration logo",
    "formula": "formula maths chem",
    "header": "header",
    "footer": "footer catchword signaturemark",
    "line_number": "linenumber",
    "ignore": "ignore advert music unknown custom stamp signature barcode letterhead "
    "handwrittenannotation",
    _MARGIN: "pagenumber",
    _PART: "tablecell figurelabels formulatext dropcapital separator noise frame decoration "
    "papergrow punchhole",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_STRUCTURE = re.compile(r"\bstructure\s*\{[^}]*?\btype\s*:([^;}]*)")
log = logging.getLogger(__name__)


def page_regions(path: Path, page: Element, height: int | None) -> tuple[RegionLabel, ...] | None:
    """Each story's regions in order, and then the others. None if the page labels none."""
    found = {each: kind for each in _outermost(page) if (kind := _kind(path, each)) != _PART}
    if all(kind == "text" and LOOSE_LINE in each.get("custom", "") for each, kind in found.items()):
        return None
    by_id = {each.get("id"): each for each in found}
    story_of: dict[Element, int] = {}
    for story in _stories(path, page.find("ReadingOrder")):
        members = [by_id[name] for name in story if name in by_id]
        members = [each for each in members if found[each] not in ("header", "footer", _MARGIN)]
        story_of |= dict.fromkeys(members, max(story_of.values(), default=0) + 1)
    ordered = dict.fromkeys([*story_of, *found])
    polygons = {each: page_polygon(path, each) for each in ordered}
    middle = (height or np.concatenate(list(polygons.values()))[:, 1].max()) / 2
    regions = []
    for each, polygon in polygons.items():
        kind = found[each]
        if kind == _MARGIN:
            kind = "header" if polygon[:, 1].mean() < middle else "footer"
        elif kind == "text" and ONE_PARAGRAPH in each.get("custom", ""):
            kind = "paragraph"
        continues = each.get("continuation", "").strip().lower() in ("true", "1")
        regions.append(RegionLabel(kind, polygon, story_of.get(each), continues=continues))
    return tuple(regions)


def _outermost(parent: Element) -> Iterator[Element]:
    """What lies in a table or a figure is part of it, but a `TextRegion` may only group others."""
    for each in parent:
        if each.tag == "TextRegion" and each.find("TextRegion") is not None:
            yield from _outermost(each)
            if each.find("TextLine") is None:
                continue
        # eScriptorium puts the lines that lie in no region into one without an outline.
        if str(each.tag).endswith("Region") and each.find("Coords") is not None:
            yield each


def _kind(path: Path, region: Element) -> str:
    """The most specific of the element's name, its `type` and its structure type decides."""
    structure = _STRUCTURE.search(region.get("custom", ""))
    names = [str(region.tag), region.get("type", ""), structure[1].strip() if structure else ""]
    element, typed, structured = (_KINDS.get(_key(name)) for name in names)
    if element != "text":
        return typed if typed in ("ignore", _PART) else element or "ignore"
    # An editor that changes `type` may leave the structure type as it was.
    if typed not in (None, "text") or (structured == _PART and names[1] == "paragraph"):
        return typed or element
    if region.find("Roles/TableCellRole") is not None and not names[1]:
        return _PART
    unknown = [name for name in names[1:] if name and _key(name) not in _KINDS]
    if unknown and not structured:
        place = f"{path}, line {region.sourceline}"
        log.warning("warning: %s: a region of the unknown type %.40r is ignored", place, unknown[0])
        return "ignore"
    return structured or element


def _key(name: str) -> str:
    return re.sub(r"[\s_-]|region$", "", name.lower())


def _stories(path: Path, group: Element | None) -> Iterator[list[str]]:
    """The ids in each ordered group. One that holds articles is itself no story."""
    if group is None:
        return
    ordered = str(group.tag).startswith("Ordered") and group.find(".//*[@type='article']") is None
    if ordered:
        yield list(_references(path, group))
    for inner in _members(path, group):
        if "Group" in str(inner.tag):
            nested = list(_stories(path, inner))
            yield from nested[1:] if ordered and str(inner.tag).startswith("Ordered") else nested


def _references(path: Path, group: Element) -> Iterator[str]:
    """With those of the ordered groups inside it. A group may stand for a region too."""
    if name := group.get("regionRef"):
        yield name
    for member in _members(path, group):
        if not str(member.tag).startswith("Unordered"):
            yield from _references(path, member)


def _members(path: Path, group: Element) -> list[Element]:
    def index(member: Element) -> int:
        with element_context(path, member):
            if not re.fullmatch(r"\s*[-+]?\d+\s*", written := member.get("index", "0")):
                raise BadLabel(f"the index {written!r:.40} is not a whole number")
        return int(written)

    return sorted(
        (each for each in group if re.search("Group|RegionRef", str(each.tag))), key=index
    )
