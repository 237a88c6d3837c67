"""Finite-element mechanisms, and their checker."""
