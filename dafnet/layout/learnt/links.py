"""Running the order network, and making chains and groups of what it says of pairs of nodes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from dafnet.layout.learnt.graph import graph_of
from dafnet.layout.learnt.nodes import Backdrop, Nodes
from dafnet.layout.learnt.planes import log_softmax
from dafnet.runtime.models import Model


@dataclass(frozen=True)
class Links:
    """The order network's outputs for n nodes with k neighbours each.

    Attributes:
        kinds: (n, `KINDS`) log probabilities.
        items: (n,) logits for being in a list item.
        following: (n, k) the probability that a neighbour is read next.
        same_block: (n, k) logits; so is `same_story`.
    """

    neighbours: np.ndarray
    kinds: np.ndarray
    items: np.ndarray
    following: np.ndarray
    same_block: np.ndarray
    same_story: np.ndarray

    def chains(self, members: np.ndarray, min_probability: float) -> list[list[int]]:
        """The nodes of a boolean mask, linked likeliest pair first, and never in a ring."""
        allowed = members[:, None] & members[self.neighbours] & (self.following > min_probability)
        firsts, places = np.nonzero(allowed)
        order = (-self.following[allowed]).argsort(kind="stable")
        # The chain that starts with each node, and the one that ends with it.
        starting = {node: [node] for node in np.flatnonzero(members).tolist()}
        ending = dict(starting)
        for first, second in np.c_[firsts, self.neighbours[firsts, places]][order].tolist():
            if first in ending and second in starting and ending[first] is not starting[second]:
                chain = ending.pop(first)
                chain += starting.pop(second)
                ending[chain[-1]] = chain
        return list(starting.values())

    def is_same_block(self, first: int, second: int) -> bool:
        return bool((self.same_block[first, self.neighbours[first] == second] > 0).any())

    def pairs(self, logits: np.ndarray, members: np.ndarray) -> Iterator[tuple[int, int, float]]:
        """Each two neighbours within a boolean mask, with their one of (n, k) logits."""
        others = self.neighbours != np.arange(len(members))[:, None]
        firsts, places = np.nonzero(members[:, None] & members[self.neighbours] & others)
        columns = firsts, self.neighbours[firsts, places], logits[firsts, places]
        return zip(*(each.tolist() for each in columns), strict=True)


class OrderModel:
    def __init__(self, model: Model) -> None:
        self._model = model

    def __call__(self, nodes: Nodes, backdrop: Backdrop, runs: bool) -> Links:
        graph = graph_of(nodes, backdrop, runs)
        kinds, items, pointers, pairs = self._model.run(vars(graph))
        following, preceding = np.exp(log_softmax(pointers))[..., :-1].swapaxes(0, 1)
        # A link is judged from both its ends, where each is a neighbour of the other.
        others = graph.neighbours
        back = others[others] == np.arange(len(others))[:, None, None]
        agreed = (following + (preceding[others] * back).sum(2)) / (1 + back.any(2))
        return Links(others, log_softmax(kinds), items, agreed, pairs[:, 0], pairs[:, 1])


def groups_of(nodes: Iterable[int], pairs: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The connected components that the pairs make."""
    group_of = {node: [node] for node in nodes}
    for pair in pairs:
        smaller, larger = sorted((group_of[node] for node in pair), key=len)
        if smaller is not larger:
            larger += smaller
            group_of.update(dict.fromkeys(smaller, larger))
    return [sorted(group) for node, group in group_of.items() if group[0] == node]
