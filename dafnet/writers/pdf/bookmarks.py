"""A PDF's bookmarks, from its headings."""

from collections.abc import Iterable, Mapping

import pikepdf
from pikepdf import Dictionary, OutlineItem

from dafnet.writers.flow.survey import OutlineEntry


def add_bookmarks(
    pdf: pikepdf.Pdf, outline: Iterable[OutlineEntry], page_indices: Mapping[int, int]
) -> None:
    """Unless it has some. `page_indices` gives the PDF's page for each of the document's."""
    own = pdf.Root.get("/Outlines")
    if isinstance(own, Dictionary) and "/First" in own:
        return
    top: list[OutlineItem] = []
    parents = [(0, top)]
    for entry in outline:
        item = OutlineItem(entry.text, page_indices[entry.page])
        parents = [parent for parent in parents if parent[0] < entry.level]
        parents[-1][1].append(item)
        parents.append((entry.level, item.children))
    if top:
        pdf.Root.Outlines = pdf.make_indirect(Dictionary(Type=pikepdf.Name.Outlines))
        with pdf.open_outline() as bookmarks:
            bookmarks.root.extend(top)
