"""Fields and mechanisms in the shape that figures and exports need."""
