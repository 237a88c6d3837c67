"""Meshes of simplices, the bodies that they cover, and Bernstein polynomials on them."""
