"""What any program needs of the operating system: files, workers, memory and shells."""
