"""XML label files, as trees without namespaces whose elements know their lines."""

import re
from contextlib import AbstractContextManager
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from dafnet.datasets.folder import Folder
from dafnet.datasets.label_files import BadLabel, blaming, head, number, read_text
from dafnet.errors import DataError

_LINE = "line number"  # No attribute in a file can have this name.


def find_xml(folder: Folder, root: str) -> list[Path]:
    """The XML files that begin with this element."""
    return [path for path in folder.labels(".xml") if re.search(rf"<(\w+:)?{root}\b", head(path))]


def blaming_element(path: Path, element: Element) -> AbstractContextManager[None]:
    return blaming(path, int(element.attrib[_LINE]))


def point_list(text: str) -> np.ndarray:
    """`x,y x,y …` or `x y x y …` as float32 (points, 2)."""
    values = [number(value) for value in text.replace(",", " ").split()]
    if len(values) % 2 or len(values) < 6:
        raise BadLabel(f"a polygon needs 3 or more points, not {text[:40]!r}")
    return np.array(values, np.float32).reshape(-1, 2)


def parse_xml(path: Path, fallback: str | None = None) -> Element:
    """A tree whose elements know their lines, which ElementTree's own parser does not keep."""
    text = read_text(path, fallback)
    skipped = text[: len(text) - len(text.lstrip())].count("\n")
    parser, builder = expat.ParserCreate(), TreeBuilder()
    parser.StartElementHandler = lambda tag, attributes: builder.start(
        tag.rpartition(":")[2], attributes | {_LINE: str(parser.CurrentLineNumber + skipped)}
    )
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"not XML ({expat.ErrorString(error.code)})"
        raise DataError(f"{path}, line {error.lineno + skipped}: {cause}") from error
    return builder.close()
