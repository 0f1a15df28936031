"""The names that options take. This module imports nothing, so that `--help` is quick."""

MODES = ("auto", "scene", "page", "line", "word", "glyph")
CLASSICAL_METHODS = ("edge-roi", "headline", "entropy", "projection")
THRESHOLD_METHODS = ("otsu", "kittler", "niblack", "sauvola", "wolf")
REGION_METHODS = ("mser", "swt")
MASK_METHODS = (*THRESHOLD_METHODS, *REGION_METHODS)
METHODS = ("dafnet", *CLASSICAL_METHODS, *MASK_METHODS)
DEVICES = ("auto", "cpu", "cuda")
TEXT_LAYERS = ("auto", "keep", "replace")
MAX_PIXELS = 256_000_000
MAX_STREAM_BYTES = 1 << 30
PASSWORD_VARIABLE = "DAFNET_PDF_PASSWORD"
TUNED_NETWORKS = ("reader", "script", "binarizer")
TARGETS = ("strokes", "polygons")
SYNTHETIC_KINDS = ("words", "lines", "signs", "pages", "documents")
