"""What a user has entered, and how it reaches the widgets, the address and the browser. See docs/maintaining.md."""
