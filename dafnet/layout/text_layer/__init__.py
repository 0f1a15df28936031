"""A PDF page's own text: its words, whether they can be trusted, and merging them into a `Page`."""
