"""Whole training pictures with their labels."""
