"""Yield criteria. Each serves both sides: is this stress inside, and what does this rate dissipate."""
