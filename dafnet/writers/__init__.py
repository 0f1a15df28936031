"""The output formats, a file each. Writers get an open file or return bytes; they name no path."""
