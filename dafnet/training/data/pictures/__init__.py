"""The binarizer's training pictures and their targets."""
