"""The stages that read a picture, and `OCR`, which joins them."""
