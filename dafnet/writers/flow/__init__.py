"""A document as one flow of text, which `md`, `docx` and `epub` are written from.

It takes two passes, so that memory does not grow with the pages. `survey` gathers what only the
whole document tells: running heads, heading levels and its words. `reflow` then takes each page
apart (`parts`), links it to the one before (`continuation`), and gives its `elements`.
"""
