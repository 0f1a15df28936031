"""Reading many files: planning, the pool of workers, and atomically written results."""
