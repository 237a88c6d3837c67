"""Parametric studies: many cases, as arrays, on local processes or on a cluster."""
