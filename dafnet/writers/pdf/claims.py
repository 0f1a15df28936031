"""Removing what adding text invalidates: signatures, and PDF/UA and PDF/A conformance claims."""

from collections.abc import Iterator
from typing import Any

import pikepdf
from lxml import etree
from pikepdf import Array, Dictionary, Name

_PDF_A = "{http://www.aiim.org/pdfa/ns/id/}"
_PDF_UA = "{http://www.aiim.org/pdfua/ns/id/}"
# Holds the claim of a well-tagged PDF.
_DECLARATIONS = "{http://pdfa.org/declarations/}"
_FIELD_KEYS = ("/FT", "/T", "/TU", "/V", "/DV", "/Ff", "/Lock", "/SV", "/Parent", "/MK", "/DA")
_MAX_DEPTH = 32


def has_claims(pdf: pikepdf.Pdf) -> bool:
    xmp = _xmp(pdf)
    conforms = xmp is not None and any(_properties(xmp, n) for n in (_PDF_A, _PDF_UA))
    return conforms or "/Perms" in pdf.Root or any(True for _ in _signed_widgets(pdf))


def withdraw_claims(pdf: pikepdf.Pdf, has_pictures: bool) -> list[str]:
    """Remove the claims from a PDF that is being changed. Returns what to tell the user.

    `has_pictures` says that a page became a picture, whose colours PDF/A may not allow.
    """
    notes = remove_signatures(pdf)
    if (xmp := _xmp(pdf)) is not None and (withdrawn := _edit_conformance(xmp, has_pictures)):
        data = etree.tostring(xmp.getroottree(), encoding="utf-8")
        pdf.Root.Metadata = pdf.make_stream(data, Type=Name.Metadata, Subtype=Name.XML)
        notes += withdrawn
    return notes


def _edit_conformance(xmp: Any, has_pictures: bool) -> list[str]:
    notes = []
    if _remove(xmp, _PDF_UA) + _remove(xmp, _DECLARATIONS):
        notes.append("the PDF/UA claim was removed, as the added text has no structure")
    if has_pictures and _remove(xmp, _PDF_A):
        notes.append("the PDF/A claim was removed, as a page became a picture")
    for element, attribute in _properties(xmp, f"{_PDF_A}conformance"):
        if ((element.get(attribute) if attribute else element.text) or "").strip().upper() == "A":
            if attribute:
                element.set(attribute, "B")
            else:
                element.text = "B"
            notes.append("PDF/A level A was lowered to B, as the added text has no structure")
    return notes


def _xmp(pdf: pikepdf.Pdf) -> Any:
    """Parsed here, as pikepdf would replace metadata that it cannot parse with an empty one."""
    if not isinstance(stream := pdf.Root.get("/Metadata"), pikepdf.Stream):
        return None
    try:
        parser = etree.XMLParser(resolve_entities=False, recover=True)
        return etree.fromstring(stream.read_bytes(), parser)
    except (etree.XMLSyntaxError, pikepdf.PdfError):
        return None


def _properties(xmp: Any, prefix: str) -> list[tuple[Any, str | None]]:
    """XMP has a property either as an element or as an element's attribute."""
    elements = list(xmp.iter(etree.Element))
    found: list[tuple[Any, str | None]] = [(e, None) for e in elements if e.tag.startswith(prefix)]
    return found + [(e, name) for e in elements for name in e.attrib if name.startswith(prefix)]


def _remove(xmp: Any, prefix: str) -> int:
    found = _properties(xmp, prefix)
    for element, attribute in found:
        if attribute:
            del element.attrib[attribute]
        elif (parent := element.getparent()) is not None:
            parent.remove(element)
    return len(found)


def remove_signatures(pdf: pikepdf.Pdf) -> list[str]:
    """Returns what to tell the user. A signature's appearance stays as a stamp."""
    widgets = list(_signed_widgets(pdf))
    if not widgets and "/Perms" not in pdf.Root:
        return []
    if isinstance(form := pdf.Root.get("/AcroForm"), Dictionary):
        _prune(form, "/Fields", 0)
        _delete(form, "/SigFlags")
    for widget in widgets:
        _delete(widget, *_FIELD_KEYS)
        widget.Subtype = Name.Stamp
    # Certification and usage rights are signatures too, and the DSS holds their certificates.
    _delete(pdf.Root, "/Perms", "/DSS")
    return ["the digital signature was removed, as adding text breaks it"]


def _signed_widgets(pdf: pikepdf.Pdf) -> Iterator[Any]:
    """The signed fields' widgets, whether the form lists them or only a page does."""
    pending = _items(pdf.Root.get("/AcroForm"), "/Fields")
    pending += [each for page in pdf.pages for each in _items(page.obj, "/Annots")]
    seen = set()
    while pending:
        field = pending.pop()
        if isinstance(field, Dictionary) and not (field.is_indirect and field.objgen in seen):
            seen.add(field.objgen)
            pending += _items(field, "/Kids")
            if _is_signed(field):
                yield field


def _prune(owner: Any, key: str, depth: int) -> None:
    if depth < _MAX_DEPTH and (fields := _items(owner, key)):
        owner[key] = Array(kept := [field for field in fields if not _is_signed(field)])
        for field in kept:
            _prune(field, "/Kids", depth + 1)


def _is_signed(field: Any) -> bool:
    for _ in range(_MAX_DEPTH):
        if not isinstance(field, Dictionary):
            break
        if isinstance(value := field.get("/V"), Dictionary):
            return "/ByteRange" in value
        field = field.get("/Parent")
    return False


def _items(owner: Any, key: str) -> list[Any]:
    items: Any = owner.get(key) if isinstance(owner, Dictionary) else None
    return list(items) if isinstance(items, Array) else []


def _delete(owner: Any, *keys: str) -> None:
    for key in set(keys) & set(owner.keys()):
        del owner[key]
