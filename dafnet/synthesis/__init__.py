"""Rendered words, lines, signs and pages with exact labels. Nothing here imports torch."""
