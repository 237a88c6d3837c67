"""Finite-element stress fields, and their checker."""
