"""Words into lines, columns, paragraphs and tables, in reading order. See docs/layout.md."""
