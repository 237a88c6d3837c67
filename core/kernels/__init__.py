"""Numerical kernels: plain Python that numba compiles, once for all processes, when that is worth its time."""
