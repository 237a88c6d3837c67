"""Conic programs with small blocks of cones, and their solvers."""
