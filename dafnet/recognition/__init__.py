"""What the text says: script classification, recognition and CTC decoding."""
