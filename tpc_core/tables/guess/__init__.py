"""From a grid and the user's corrections to a plan, with its open questions. The grid is never changed."""
