"""Tables of measured melting points and enthalpies."""
