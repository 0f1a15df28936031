"""Text detection: word quadrilaterals and stroke masks, from the binarizer at several scales."""
