"""What is made of the order network's outputs, which are given here."""

import numpy as np
import pytest

from dafnet.layout.cues import marker_rank
from dafnet.layout.learnt.graph import NEIGHBOURS, graph_of
from dafnet.layout.learnt.links import Links, groups_of
from dafnet.layout.learnt.nodes import Backdrop, nodes_of
from dafnet.layout.learnt.view import PageView
from dafnet.layout.phrases import BlockDraft, Phrase
from dafnet.layout.stories import Run, in_reading_order, page_order


def links_of(count, following, blocks=(), stories=()):
    """Every node is a neighbour of every other. `following` maps pairs to probabilities."""
    tables = np.zeros((3, count, count)) - [[[0]], [[1]], [[1]]]
    for pair, probability in following.items():
        tables[0][pair] = probability
    for pair in blocks:
        tables[1][pair] = 1
    for story in stories:
        tables[2][np.ix_(story, story)] = 1
    return Links(np.tile(np.arange(count), (count, 1)), np.empty(0), np.empty(0), *tables)


def ordered(boxes, *links, **more):
    """`boxes` maps names, which begin with a kind, to boxes."""
    runs = []
    for name, box in boxes.items():
        kind = name.split()[0]
        block = BlockDraft(kind.replace("text", "paragraph"), [[Phrase(0, *box, name)]])
        runs.append(Run(kind, [], [block]))
    blocks = in_reading_order(runs, links_of(len(runs), *links, **more))
    return [(block.phrases[0].text, block.story, block.continues) for block in blocks]


def test_the_likeliest_links_win_and_close_no_ring():
    links = links_of(5, {(0, 1): 0.9, (2, 1): 0.8, (2, 0): 0.7, (1, 2): 0.6, (3, 4): 0.4})
    assert links.chains(np.ones(5, bool), 0.5) == [[2, 0, 1], [3], [4]]
    assert links.chains(np.arange(5) > 0, 0.3) == [[2, 1], [3, 4]]


def test_pairs_make_groups():
    assert sorted(groups_of(range(6), [(0, 4), (5, 2), (4, 5)])) == [[0, 2, 4, 5], [1], [3]]


def test_a_page_is_ordered_down_each_column_between_wide_boxes():
    boxes = [(11, 3, 20, 30), (0, 31, 20, 35), (0, 15, 10, 30), (0, 0, 20, 2), (0, 4, 10, 14)]
    assert page_order(boxes) == [3, 4, 2, 0, 1]


STORY = {
    "heading": (0, 0, 21, 2),
    "text left": (0, 3, 10, 20),
    "text right": (11, 3, 21, 20),
    "text other": (22, 0, 32, 20),
}


def test_a_story_whose_link_was_missed_stays_together():
    assert ordered(STORY, {(0, 1): 1}, stories=[(0, 1, 2)]) == [
        (name, story, False) for name, story in zip(STORY, (1, 1, 1, 2), strict=True)
    ]


def test_a_figure_has_its_caption_and_does_not_cut_a_paragraph():
    boxes = STORY | {"caption": (0, 31, 10, 32), "figure": (0, 21, 10, 30)}
    assert ordered(boxes, {(0, 1): 1, (1, 2): 1}, blocks=[(1, 2)], stories=[(0, 1, 2, 5)]) == [
        ("heading", 1, False),
        ("text left", 1, False),
        ("text right", 1, True),
        ("figure", 1, False),
        ("caption", 1, False),
        ("text other", 2, False),
    ]


def test_a_caption_above_a_table_comes_before_it_and_one_between_figures_after_the_upper():
    boxes = {"table": (0, 2, 9, 9), "caption 1": (0, 0, 9, 1), "figure a": (0, 14, 9, 20)}
    boxes |= {"figure b": (0, 22.2, 9, 30), "caption a": (0, 20.8, 9, 21.8)}
    names = [name for name, *_ in ordered(boxes, {})]
    assert names == ["caption 1", "table", "figure a", "caption a", "figure b"]


@pytest.mark.parametrize(
    "texts", [("(ক) এক", "(খ) দুই"), ("৯।", "১০।"), ("ii. a", "iii. b"), ("2.1 a", "2.2 b")]
)
def test_consecutive_markers_differ_by_one(texts):
    assert np.diff([marker_rank(text) for text in texts]) == 1


def neighbours_of(boxes, runs):
    boxes = np.array(boxes, float)
    view = PageView(np.zeros((9, 9, 3), np.uint8), (0, 0, *boxes[:, 2:].max(0)), np.zeros(2))
    backdrop = Backdrop.of(view, boxes)
    phrases = [Phrase(0, *box, "text") for box in boxes.tolist()]
    return graph_of(nodes_of(backdrop, phrases, np.empty((0, 4))), backdrop, runs).neighbours


def test_the_head_of_a_column_is_a_neighbour_of_the_foot_of_the_one_before():
    rows = 2 * NEIGHBOURS
    boxes = [(11 * x, 3 * y, 11 * x + 10, 3 * y + 2.5) for x in range(3) for y in range(rows)]
    neighbours = neighbours_of(boxes, runs=True)
    assert rows in neighbours[rows - 1] and rows - 1 in neighbours[rows]


def test_each_line_of_a_long_page_has_the_next_as_a_neighbour():
    neighbours = neighbours_of([(0, 1.3 * y, 20, 1.3 * y + 1) for y in range(1700)], runs=False)
    assert (neighbours[:-1] == np.arange(1, 1700)[:, None]).any(1).all()
