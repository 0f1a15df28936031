"""PDF input: rendering pages, and extracting their text layers and form fields."""
