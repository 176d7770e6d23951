"""Tables of the TAGs or fatty acids in a fat."""
