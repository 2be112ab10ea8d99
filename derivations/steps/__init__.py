"""A derivation as a reader follows it: sentences, each with the formulas that it leads to."""
