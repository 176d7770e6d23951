"""From bytes to a grid of cells. Encodings, separators, sheets and merged cells end here."""
