"""Plain torch modules. Each takes uint8 RGB pictures of shape (N, H, W, 3)."""
