"""The public functions that take a file: they read it, then call the science."""
