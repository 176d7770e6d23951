"""Which blend gives a wanted curve."""
