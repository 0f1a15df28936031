"""Adding our text to a tagged PDF's structure tree, without which screen readers skip it."""

from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, NumberTree


def tag_paragraph(pdf: pikepdf.Pdf, page: pikepdf.Page) -> int | None:
    """Append a paragraph on this page, and give its MCID; None if the PDF has no usable tags."""
    root: Any = pdf.Root.get("/StructTreeRoot")
    if not (isinstance(root, Dictionary) and root.is_indirect):
        return None
    try:
        owners = _content_owners(pdf, root, page.obj)
    except (pikepdf.PdfError, RuntimeError, TypeError, ValueError):
        return None
    top = _kids(root)
    parent = top[-1] if len(top) else None
    if not (isinstance(parent, Dictionary) and parent.get("/S") == Name.Document):
        top.append(parent := pdf.make_indirect(Dictionary(S=Name.Document, P=root)))
    elif not parent.is_indirect:
        parent = top[-1] = pdf.make_indirect(parent)
    paragraph = Dictionary(Type=Name.StructElem, S=Name.P, P=parent, Pg=page.obj, K=len(owners))
    paragraph = pdf.make_indirect(paragraph)
    _kids(parent).append(paragraph)
    owners.append(paragraph)
    return len(owners) - 1


def _content_owners(pdf: pikepdf.Pdf, root: Any, page: Any) -> Any:
    """The page's array of the element that each MCID belongs to."""
    if "/ParentTree" not in root:
        root.ParentTree = NumberTree.new(pdf).obj
    elif not root.ParentTree.is_indirect:
        root.ParentTree = pdf.make_indirect(root.ParentTree)
    tree = NumberTree(root.ParentTree)
    if "/StructParents" not in page:
        key = int(root.get("/ParentTreeNextKey", 0))
        while key in tree:
            key += 1
        page.StructParents, root.ParentTreeNextKey = key, key + 1
    key = int(page.StructParents)
    if key not in tree or not isinstance(tree[key], Array):
        tree[key] = pdf.make_indirect(Array())
    return tree[key]


def _kids(element: Any) -> Any:
    if not isinstance(kids := element.get("/K"), Array):
        element.K = Array([] if kids is None else [kids])
    return element.K
