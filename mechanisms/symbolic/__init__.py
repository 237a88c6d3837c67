"""The sympy derivations, and the generator that turns them into kernels."""
