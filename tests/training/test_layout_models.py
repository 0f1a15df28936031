"""The pages and targets that the two layout models learn from, and their runs."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from dafnet import OCR
from dafnet.cli import main
from dafnet.datasets.region_labels import RegionLabel
from dafnet.datasets.samples import Sample, box
from dafnet.layout.boxes import centres
from dafnet.layout.learnt.graph import NEIGHBOURS
from dafnet.layout.learnt.view import KINDS, SCALE
from dafnet.synthesis.rng import Rng
from dafnet.training.data.layout import LayoutData
from dafnet.training.data.pages import real
from dafnet.training.data.pages.labelled_page import LabelledPage
from dafnet.training.data.pages.page_graph import UNKNOWN, PageGraph
from dafnet.training.data.pages.recomposing import recomposed
from dafnet.training.data.pages.tiles import SEAM

# A kind, its box and its story. A region's pixels have its index as their grey.
REGIONS = (
    ("heading", (1, 1, 21, 2), 1),
    ("paragraph", (1, 3, 10.6, 9), 1),
    ("paragraph", (11.4, 3, 21, 9), 1),
    ("text", (23, 1, 31, 9), 2),
    ("figure", (1, 11, 12, 18), None),
    ("caption", (1, 18.4, 12, 19.4), None),
)
PROSE = (
    "The boats went out again when the rain\nhad stopped and the market opened on\nthe other bank."
)


@pytest.fixture
def page():
    """Each line is one word."""
    picture, words, owners = np.full((128, 192, 3), 255, np.uint8), [], []
    for index, (kind, (left, top, right, bottom), _) in enumerate(REGIONS):
        x, y, end, foot = (round(SCALE * edge) for edge in (left, top, right, bottom))
        picture[y:foot, x:end] = index
        for y in np.arange(top, bottom - 0.9, 1.25) if kind != "figure" else ():
            words.append((left, y, right, y + 1))
            owners.append(index)
    regions = [RegionLabel(kind, box(*edges), story) for kind, edges, story in REGIONS]
    regions[2] = replace(regions[2], continues=True)
    return LabelledPage(picture, np.array(words), ["text"] * len(words), np.array(owners), regions)


def successors(sample):
    places = sample["pointers"][:, 0].tolist()
    return [
        {UNKNOWN: "?", NEIGHBOURS: None}[place] if place in (UNKNOWN, NEIGHBOURS) else others[place]
        for others, place in zip(sample["neighbours"].tolist(), places, strict=True)
    ]


def test_lines_are_linked_within_columns_and_runs_within_stories(page):
    graph = PageGraph.of(page)
    assert successors(graph.of_phrases())[:8] == [None, 2, 3, 4, 5, None, 7, 8]
    runs = graph.of_runs()
    assert successors(runs) == [1, 2, None, None, "?", "?"]
    onward = (runs["pairs"][run, 0, runs["pointers"][run, 0]] for run in (0, 1))
    assert list(onward) == [0, 1]
    stories = dict(zip(runs["neighbours"][0].tolist(), runs["pairs"][0, 1].tolist(), strict=True))
    assert [stories[run] for run in range(1, 6)] == [1, 1, 0, UNKNOWN, UNKNOWN]


def test_a_page_of_one_line_has_no_successor(page):
    alone = replace(page.with_words(page.owners == 0), regions=page.regions[:1])
    assert successors(PageGraph.of(alone).of_phrases()) == [None]


def test_a_tile_has_gutters_between_columns_and_a_figures_core(page):
    (batch,) = LayoutData().validation_batches([page])
    assert batch["gaps"][0, :, ::2].tolist() == [[11 * SCALE, 1]] * 5
    rows, columns = np.nonzero(batch["figures"][0] == 1)
    assert (columns.min(), rows.min(), columns.max(), rows.max()) == (2, 17, 16, 25)
    assert batch["words"][0, [0, 1, -1], 2].tolist() == [
        KINDS.index(kind) for kind in ("heading", "text", "caption")
    ]


def test_only_the_gap_between_two_close_figures_is_a_seam(page):
    beside = RegionLabel("figure", box(13, 11, 20, 18))
    alone, both = (
        LayoutData().validation_batches([replace(page, regions=regions)])[0]["figures"][0]
        for regions in (page.regions, [*page.regions, beside])
    )
    assert SEAM not in alone
    assert both[20, 16:22].tolist() == [1, 0, SEAM, SEAM, 1, 1]


def test_recomposing_moves_words_with_their_pixels_and_keeps_stories_whole(page):
    layouts = set()
    for seed in range(12):
        new = recomposed(page, Rng(seed))
        xs, ys = (centres(new.words) * SCALE).astype(int).T
        assert new.picture[ys, xs, 0].tolist() == new.owners.tolist()
        shifts = (new.region_boxes - page.region_boxes).round(2)
        assert (shifts[:3] == shifts[0]).all() and (shifts[4] == shifts[5]).all()
        layouts.add(shifts.tobytes())
    assert len(layouts) >= 4


@pytest.mark.slow
def test_a_real_pages_words_are_found_once_and_belong_to_its_regions(tmp_path, render, monkeypatch):
    picture = render(PROSE)
    Image.fromarray(picture).save(tmp_path / "a.png")
    height, width = picture.shape[:2]
    halves = (0, 0, width, 0.37 * height), (0, 0.37 * height, width, height)
    regions = tuple(RegionLabel("text", box(*each), 1) for each in halves)
    sample = Sample(tmp_path / "a.png", regions=regions)
    first = real.real_page(sample, "page", True, tmp_path / "cache")
    assert dict(zip(first.texts, first.owners, strict=True)).items() >= {
        ("boats", 0),
        ("market", 1),
    }
    monkeypatch.delattr(real, "_ocr")
    assert real.real_page(sample, "page", True, tmp_path / "cache").texts == first.texts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (
            "layout",
            ["--data.size=[64,64]", "--data.batch_size=1", "--model.shape.widths=[4,4,4,4]"],
        ),
        ("order", ["--data.batch_size=1", "--model.shape.layers=1"]),
    ],
)
def test_a_model_is_trained_exported_and_used(kind, options, tmp_path, render):
    run = ["--trainer.default_root_dir", str(tmp_path), "--trainer.accelerator=cpu"]
    assert main(["train", "--config", kind, "--trainer.max_steps=2", *run, *options]) == 0
    assert main(["export", str(tmp_path / "last.ckpt"), "--out", str(tmp_path / "models")]) == 0
    own, shipped = (
        OCR(models=each).read(render(PROSE), "page") for each in (tmp_path / "models", None)
    )
    assert own.blocks != shipped.blocks
    assert {word.text for word in own.words} >= {"boats", "market"}
