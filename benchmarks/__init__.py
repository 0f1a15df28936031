"""Commands that measure accuracy and speed. Run them from the checkout, with `python -m`."""
