"""What is found in a page's ink rather than by the detector: rules, marks, fractions and combs."""
