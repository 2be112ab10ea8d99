"""The mathematics: formulas, laws, policies, their calculus, and the checks of it."""
