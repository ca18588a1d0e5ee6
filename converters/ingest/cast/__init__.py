"""Type the cells of recognized tables."""
