"""Compiled kernels for each kind of cone: Nesterov-Todd scaling, Jordan products and step lengths."""
