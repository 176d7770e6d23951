"""The parts of the pages for fats."""
