"""What ships with the calculator: its fats and measurements, and what is known about them."""
