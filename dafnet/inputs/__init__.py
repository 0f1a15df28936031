"""Finding files, and decoding pictures and PDFs to upright RGB."""

from dafnet.inputs.loading import (
    list_pages,
    load_image,
    load_page,
    load_whole_page,
    rereadable,
    source_name,
)
from dafnet.inputs.picture import Contents, Decoding, Picture, Source

__all__ = [
    "Contents",
    "Decoding",
    "Picture",
    "Source",
    "list_pages",
    "load_image",
    "load_page",
    "load_whole_page",
    "rereadable",
    "source_name",
]
