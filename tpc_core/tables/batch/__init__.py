"""Lists of TAGs to estimate."""
