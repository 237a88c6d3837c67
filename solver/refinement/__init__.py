"""Finite-element brackets, refined until the gap or the time limit is reached."""
