"""The output formats, which `formats.py` lists. Writers fill an open file or return bytes."""
