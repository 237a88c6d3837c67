"""Brings the two sides together: brackets, refinement and studies."""
