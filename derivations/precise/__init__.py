"""Formulas, integrals and optima in mpmath, at whatever precision is current."""
