"""Optima in closed form: the roots of a condition, which of them is the optimum, and when."""
