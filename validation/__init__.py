"""Code formulas, their trial against bounds and tests, and reliability."""
