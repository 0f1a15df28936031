"""`txt`: a line of text a line, and a form feed between pages."""

from dafnet.results import Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.spans import marked_words

PAGE_BREAK = "\f"


def page_text(page: Page) -> str:
    """The page's lines, with a mark for each run of words that were not read."""
    lines = (" ".join(word.text for word in marked_words(line.words)) for line in page.lines)
    return "".join(f"{line}\n" for line in lines if line)


class TextWriter(DocumentWriter):
    """A page that failed stays as an empty one, so that later pages keep their places."""

    _place = 0

    def add(self, sheet: OutputPage) -> None:
        self._go_to(self.document.numbers.index(sheet.page.page, self._place))
        self.write(page_text(sheet.page))

    def finish(self) -> None:
        self._go_to(len(self.document.numbers) - 1)

    def _go_to(self, place: int) -> None:
        self.write(PAGE_BREAK * (place - self._place))
        self._place = place
