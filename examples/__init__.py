"""Scripts that draw the pictures of the README and the demo."""
