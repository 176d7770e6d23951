"""Fatty acids, the triglyceride, and the ways to write them."""
