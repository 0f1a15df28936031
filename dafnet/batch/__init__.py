"""Reading many files: planning, the pool of workers, and results that are whole or absent."""
