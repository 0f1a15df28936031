"""The two layout models: what they are given, and what is made of their outputs."""
