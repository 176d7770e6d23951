"""The parts of the page Refit."""
