"""`txt`: one line for each text line, and a form feed between pages."""

from dafnet.results import Page
from dafnet.writers.document import DocumentWriter, OutputPage
from dafnet.writers.spans import marked_words

PAGE_BREAK = "\f"


def page_text(page: Page) -> str:
    """The page's lines, with a mark for each run of words that were not read."""
    lines = (" ".join(word.text for word in marked_words(line.words)) for line in page.lines)
    return "".join(f"{line}\n" for line in lines if line)


class TextWriter(DocumentWriter):
    """A page that failed stays as an empty one, so that later pages keep their positions."""

    _index = 0

    def add(self, output: OutputPage) -> None:
        self._go_to(self.document.numbers.index(output.page.page, self._index))
        self.write(page_text(output.page))

    def finish(self) -> None:
        self._go_to(max(0, len(self.document.numbers) - 1))

    def _go_to(self, index: int) -> None:
        self.write(PAGE_BREAK * (index - self._index))
        self._index = index
