"""The evidence of a bracket as plain arrays, and its recheck."""
