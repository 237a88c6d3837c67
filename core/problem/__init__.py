"""A case as the finite elements and their checkers see it: scaled, typed, and without keys."""
