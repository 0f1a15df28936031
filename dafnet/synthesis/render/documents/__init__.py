"""Whole documents with exact labels: circulars, newspapers, books, forms and exam papers."""

from dafnet.synthesis.render.documents.genres import GENRES
from dafnet.synthesis.render.documents.page import render_document
from dafnet.synthesis.render.documents.scanning import RenderedDocument, on_paper, scan

__all__ = ["GENRES", "RenderedDocument", "on_paper", "render_document", "scan"]
