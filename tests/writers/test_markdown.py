import lxml.html
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

PIECES = [*"\\`*_[]()<>&|~#!-+=:.1a ক", "<b>", "&amp;", "www.bb.org.bd", "http://a.b", "a@b.com"]
PIECES += ["1. ", "---", "//a.com", "\n", "    "]
texts = st.lists(st.sampled_from(PIECES), min_size=1, max_size=8).map("".join).filter(str.strip)


def shown(markdown):
    html = MarkdownIt("gfm-like").render(markdown.decode())
    return lxml.html.fragment_fromstring(html, create_parent=True)


def test_a_circular(written, circular):
    assert written("md", [circular]).decode().split("\n\n") == [
        "গেজেট",
        "# বিজ্ঞপ্তি",
        "অফিস বন্ধ থাকবে। See page 2",
        "- ০১। প্রথম শর্ত",
        "  - (ক) ভিতরে",
        "| নাম | মূল্য |  |\n| --- | --- | --- |\n|  | ০১ |  |\n| 01 | \\=1+1 | 3.50 |",
        "৭\n",
    ]


@settings(max_examples=300)
@given(text=texts)
@pytest.mark.slow
def test_no_markup_arises_from_read_text(written, page_with, text):
    parts = ("heading", text), ("paragraph", text), ("list_item", f"• {text}")
    root = shown(written("md", [page_with(*parts, ("table", 1, 1, (text, 0, 0)))]))
    tags = ["h1", "p", "ul", "li", "table", "thead", "tr", "th"]
    assert [each.tag for each in root.iterdescendants()] == tags
    assert [each.text for each in root.iter("h1", "p", "li", "th")] == [" ".join(text.split())] * 4


@pytest.mark.parametrize(
    "numbers", ["1. 2. 3.", "4. 7. 8. 1. 1.", "01. 02. ১. 2) 3)", "9. 10. a) 12."]
)
def test_a_viewer_shows_the_numbers_that_were_read(written, page_with, numbers):
    page = page_with(*(("list_item", f"{number} x") for number in numbers.split()))
    seen = []
    for item in shown(written("md", [page])).iter("li"):
        outer = item.getparent()
        counted = str(int(outer.get("start", 1)) + outer.index(item))
        seen.append(counted if outer.tag == "ol" else item.text_content().split()[0].strip(".)"))
    assert seen == [number.strip(".)") for number in numbers.split()]


def test_pages_without_blocks_give_a_paragraph_a_line(written, page_of):
    pages = [page_of([]), page_of([["ক", "খ"], [None], ["গ"]], page=2), page_of([["ঘ"]], page=3)]
    assert written("md", pages).decode() == "ক খ\n\n\ufffd\n\nগ\n\nঘ\n"
