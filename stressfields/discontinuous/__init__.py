"""Closed-form stress fields: compiled searches, and the checker that makes them bounds."""
