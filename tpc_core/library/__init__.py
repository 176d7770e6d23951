"""The data that ship with the calculator: its fats and its measurements."""
