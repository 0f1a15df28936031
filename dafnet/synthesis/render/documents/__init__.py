"""Whole documents with exact labels: circulars, newspapers, books, forms and exam papers."""

from dafnet.synthesis.render.documents.genres import GENRES, render_document
from dafnet.synthesis.render.documents.scanning import Document, on_paper, scan

__all__ = ["GENRES", "Document", "on_paper", "render_document", "scan"]
