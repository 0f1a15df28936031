"""Labelled pages, real and rendered, as the two layout models see them."""
