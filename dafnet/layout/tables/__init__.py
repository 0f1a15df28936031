"""Tables, with and without a grid of rules."""
