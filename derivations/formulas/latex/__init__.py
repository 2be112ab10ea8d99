"""LaTeX as pasted from a paper. What could be read in two ways is refused, with the place and the remedy."""
