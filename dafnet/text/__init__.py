"""The alphabet, normalization, and Bangla's drawn order."""
