"""Real fats: compositions, and their solid-liquid equilibrium."""
