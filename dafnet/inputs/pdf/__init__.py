"""PDF input: drawing pages, and taking their text layers and form fields."""
