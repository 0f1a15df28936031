"""The `blocks` of a row of `labels.jsonl`: a document's paragraphs and tables."""

from dataclasses import dataclass

from dafnet.datasets.label_files import BadLabel, clean


@dataclass(frozen=True)
class BlockLabel:
    """A table has `rows` of cells, a merged one's text at its top left; others have `text`."""

    kind: str
    text: str = ""
    rows: tuple[tuple[str, ...], ...] = ()


def block_labels(value: object) -> tuple[BlockLabel, ...] | None:
    """None unless `value` is a list of objects with a `kind`: the key may be the user's own."""
    if isinstance(value, list) and all(isinstance(b, dict) and "kind" in b for b in value):
        return tuple(_block(number, block) for number, block in enumerate(value, 1))
    return None


def _block(number: int, block: dict[str, object]) -> BlockLabel:
    kind, text, rows = str(block["kind"]), block.get("text", ""), block.get("rows")
    if kind != "table":
        if not isinstance(text, str):
            raise BadLabel(f'block {number}: "text" must be a string, not {text!r:.40}')
        return BlockLabel(kind, clean(text))
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and all(isinstance(cell, str) for cell in row) for row in rows
    ):
        raise BadLabel(f'block {number}: "rows" must be lists of strings, not {rows!r:.40}')
    return BlockLabel(kind, rows=tuple(tuple(map(clean, row)) for row in rows))
