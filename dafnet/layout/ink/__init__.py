"""What is found in a page's pixels, not by the text detector: rules, marks, fractions and combs."""
