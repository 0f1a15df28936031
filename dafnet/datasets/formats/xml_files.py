"""XML label files, as trees without namespaces whose elements know their lines."""

import re
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TypeAlias

import numpy as np
from lxml import etree

from dafnet.datasets.folder import Folder
from dafnet.datasets.label_files import BadLabel, coordinate, error_context, head, read_bytes
from dafnet.errors import DataError

Element: TypeAlias = etree._Element
# XML forbids blank lines before the declaration. Moving them behind it keeps the line numbers.
_LATE_DECLARATION = re.compile(rb"\A(\xef\xbb\xbf)?(\s+)(<\?xml[^>]*>)")


def find_xml(folder: Folder, root: str) -> list[Path]:
    """The XML files that begin with this element."""
    return [path for path in folder.labels(".xml") if re.search(rf"<(\w+:)?{root}\b", head(path))]


def element_context(path: Path, element: Element) -> AbstractContextManager[None]:
    return error_context(path, element.sourceline)


def point_list(text: str) -> np.ndarray:
    """`x,y x,y …` or `x y x y …` as (points, 2) float32."""
    values = [coordinate(value) for value in text.replace(",", " ").split()]
    if len(values) % 2 or len(values) < 6:
        raise BadLabel(f"a polygon needs 3 or more points, not {text[:40]!r}")
    return np.array(values, np.float32).reshape(-1, 2)


def page_polygon(path: Path, element: Element) -> np.ndarray:
    """The `Coords` of an element of PAGE XML."""
    with element_context(path, element):
        if (coords := element.find("Coords")) is None:
            raise BadLabel(f"a <{element.tag}> has no <Coords>; let the editor draw its outline")
        # The schema of 2010 has an element for each point.
        older = " ".join(f"{point.get('x')},{point.get('y')}" for point in coords.iter("Point"))
        return point_list(coords.get("points", older))


def parse_xml(path: Path, encoding: str | None = None) -> Element:
    """The root element. The parser gets bytes, since an XML file may declare its own encoding."""
    data = _LATE_DECLARATION.sub(rb"\1\3\2", read_bytes(path))
    parser = etree.XMLParser(encoding=encoding, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = f"not XML ({error.msg.partition(', line ')[0].strip()})"
        if error.lineno == 1 or "encoding" in cause:
            cause += '; check that it is saved as UTF-8 and declares encoding="UTF-8"'
        raise DataError(f"{path}, line {error.lineno}: {cause}") from error
    for element in root.iter(etree.Element):
        element.tag = etree.QName(element).localname
    return root
