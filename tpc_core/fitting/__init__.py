"""Measurements, scores, fits and sensitivity."""
