"""Compiled searches over the few unknowns of a closed form."""
