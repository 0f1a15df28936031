"""Batches for the order network: graphs of phrases and of runs, joined into one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dafnet.synthesis.render.block_pool import BlockPool
from dafnet.synthesis.rng import Rng
from dafnet.training.data.base import Batch, Progress
from dafnet.training.data.pages.labelled_page import LabelledPage, recoloured
from dafnet.training.data.pages.page_graph import PageGraph
from dafnet.training.data.pages.recomposing import recomposed
from dafnet.training.data.pages.rendered import rendered_page
from dafnet.training.data.pages.sources import PageData

_PAGE_USES = 12
# Most of a long page's phrases teach nothing, so above this many its graph is used less often.
_USUAL_PHRASES = 90


class OrderData(PageData):
    """Pages with labelled regions, mixed with rendered documents. `batch_size` counts nodes."""

    reads = True

    def batches(self, rng: Rng, progress: Progress) -> Iterator[Batch]:
        pool: BlockPool[PageGraph] = BlockPool(_PAGE_USES)
        made, samples = 0, list[Batch]()

        def next_page() -> PageGraph:
            page = self.pick_real(rng, progress.share_done(made)) or self.pick_plain(rng)
            return _graph(
                recomposed(page, rng) if page else rendered_page(self.materials, rng), rng
            )

        # One pool keeps so few pages that the uses of each would fall into a few steps.
        pools = [partial(pool.take, next_page, rng, key) for key in range(4)]
        while True:
            page = rng.choice(pools)().augmented(rng)
            if rng.happens(_USUAL_PHRASES / len(page.nodes)):
                samples.append(page.of_phrases())
            # The order of a short page's runs is seldom in doubt.
            tries = min(2, int(rng.random() + 0.3 + len(page.nodes) / (2 * _USUAL_PHRASES)))
            samples += filter(None, (page.of_runs(rng) for _ in range(tries)))
            if sum(len(each["nodes"]) for each in samples) >= self.batch_size:
                yield _collate(samples)
                made, samples = made + 1, []

    def validation_batches(self, items: Sequence[LabelledPage]) -> list[Batch]:
        pages = map(PageGraph.of, items)
        return [_collate(list(filter(None, (page.of_phrases(), page.of_runs())))) for page in pages]


def _graph(page: LabelledPage, rng: Rng) -> PageGraph:
    return PageGraph.of(replace(page, picture=recoloured(page.picture, rng)), rng)


def _collate(samples: Sequence[Batch]) -> Batch:
    batch = {key: np.concatenate([each[key] for each in samples]) for key in samples[0]}
    counts = np.array([len(each["nodes"]) for each in samples])
    batch["neighbours"] += np.repeat(counts.cumsum() - counts, counts)[:, None]
    return batch
