"""Writing a benchmark's rows into the table of a page in `docs/`."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
Row = Sequence[str]


def as_line(row: Row) -> str:
    return f"| {' | '.join(row)} |"


def update_table(page: Path, head: Row, rows: Sequence[Row], key_cells: int) -> None:
    """Rows are matched by their first cells. Old rows stay, and so do cells that are left empty."""
    lines = page.read_text("utf-8").split("\n")
    start = lines.index(as_line(head)) + 2
    old = list(takewhile(lambda line: line.startswith("|"), lines[start:]))
    cells = ([cell.strip() for cell in line[1:-1].split("|")] for line in old)
    table = {tuple(row[:key_cells]): row for row in cells}
    for row in rows:
        before = table.get(key := tuple(row[:key_cells]), row)
        table[key] = [new or kept for new, kept in zip(row, before, strict=True)]
    lines[start : start + len(old)] = map(as_line, table.values())
    page.write_text("\n".join(lines), "utf-8")
