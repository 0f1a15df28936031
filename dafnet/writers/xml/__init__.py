"""The XML formats of OCR tools: ALTO, hOCR and PAGE."""
