"""How a fat melts: the equilibrium, its curves, and matching them to measurements."""
