"""`txt`: a line of text a line, and a form feed between pages."""

from dafnet.results import Page
from dafnet.writers.document import DocumentWriter, Sheet

PAGE_BREAK = "\f"


def page_text(page: Page) -> str:
    text = page.text
    return f"{text}\n" if text else ""


class TextWriter(DocumentWriter):
    """A page that failed stays as an empty one, so that later pages keep their places."""

    _place = 0

    def add(self, sheet: Sheet) -> None:
        self._go_to(self.document.numbers.index(sheet.page.page, self._place))
        self.write(page_text(sheet.page))

    def finish(self) -> None:
        self._go_to(len(self.document.numbers) - 1)

    def _go_to(self, place: int) -> None:
        self.write(PAGE_BREAK * (place - self._place))
        self._place = place
