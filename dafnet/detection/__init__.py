"""Where the text is: stroke masks and word boxes, from the binarizer at several scales."""
