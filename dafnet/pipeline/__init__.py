"""The default method, which joins finding, layout and reading."""
