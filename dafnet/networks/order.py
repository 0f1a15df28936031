"""The order network: graph attention over a page's phrases, or over its runs of phrases."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn

from dafnet.layout.learnt.graph import EDGE_FEATURES, NODE_FEATURES
from dafnet.layout.learnt.view import KINDS

_MASKED = -1e4


@dataclass
class OrderShape:
    """The network's sizes: channels of a node and of an edge, rounds of messages, and heads."""

    node_width: int = 96
    edge_width: int = 40
    layers: int = 5
    heads: int = 4


class _Round(nn.Module):
    """Each edge hears from its two nodes, and each node then attends to its edges."""

    def __init__(self, shape: OrderShape) -> None:
        super().__init__()
        nodes, edges = shape.node_width, shape.edge_width
        self.norm = nn.LayerNorm(nodes)
        self.source, self.target = nn.Linear(nodes, edges), nn.Linear(nodes, edges, bias=False)
        self.edge = nn.Linear(edges, edges, bias=False)
        self.attend = nn.Linear(edges, shape.heads, bias=False)
        self.node = nn.Sequential(
            nn.Linear(nodes + shape.heads * edges, 2 * nodes),
            nn.GELU(),
            nn.Linear(2 * nodes, nodes),
        )

    def forward(
        self, nodes: Tensor, edges: Tensor, neighbours: Tensor, mask: Tensor
    ) -> tuple[Tensor, Tensor]:
        normed = self.norm(nodes)
        targets = nn.functional.embedding(neighbours, self.target(normed))
        heard = self.edge(edges).add_(self.source(normed)[:, None]).add_(targets).relu_()
        weights = (self.attend(heard) + mask).transpose(1, 2).softmax(2)
        nodes = nodes + self.node(torch.cat([normed, (weights @ heard).flatten(1)], 1))
        return nodes, edges + heard


class OrderNetwork(nn.Module):
    """From the arrays of a `Graph` with n nodes and k neighbours to logits.

    Outputs:
        kinds: (n, `KINDS`).
        items: (n,) whether the node is in a list item.
        pointers: (n, 2, k + 1), for which neighbour comes next, and which before. The last is none.
        pairs: (n, 2, k), whether a neighbour is in the same block, and in the same story.
    """

    def __init__(self, shape: OrderShape) -> None:
        super().__init__()
        nodes, edges = shape.node_width, shape.edge_width
        self.nodes = nn.Sequential(
            nn.Linear(NODE_FEATURES, nodes), nn.GELU(), nn.Linear(nodes, nodes)
        )
        self.edges = nn.Sequential(nn.Linear(EDGE_FEATURES, edges), nn.ReLU(True))
        self.rounds = nn.ModuleList(_Round(shape) for _ in range(shape.layers))
        self.classify = nn.Sequential(nn.LayerNorm(nodes), nn.Linear(nodes, len(KINDS) + 3))
        self.link = nn.Sequential(nn.Linear(edges, edges), nn.ReLU(True), nn.Linear(edges, 4))

    def forward(self, nodes: Tensor, edges: Tensor, neighbours: Tensor) -> tuple[Tensor, ...]:
        mask = _MASKED * (edges.abs().amax(2, keepdim=True) == 0).to(edges.dtype)
        nodes, edges = self.nodes(nodes), self.edges(edges)
        for layer in self.rounds:
            nodes, edges = layer(nodes, edges, neighbours, mask)
        kinds, items, nones = self.classify(nodes).split([len(KINDS), 1, 2], 1)
        pointers, pairs = (self.link(edges) + mask).transpose(1, 2).split(2, 1)
        return kinds, items[:, 0], torch.cat([pointers, nones[..., None]], 2), pairs
