"""Lower bounds: stress fields and their checkers."""
