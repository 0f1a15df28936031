"""Endless, seeded streams of uint8 batches, mixed from labelled sets and rendered pictures."""
