"""The baselines that give a mask alone."""
