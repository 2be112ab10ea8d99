"""Formulas evaluated with mpmath, every value with a bound on its error."""
