"""Crops, quadrilaterals, grey values and thresholds, for every stage."""
