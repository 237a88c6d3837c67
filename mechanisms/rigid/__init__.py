"""Rigid-block mechanisms: compiled searches, and the checker that makes them bounds."""
