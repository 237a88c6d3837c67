"""Upper bounds: mechanisms and their checkers."""
