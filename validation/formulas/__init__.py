"""Design-code and empirical formulas, each a pure function of a case."""
