"""A table against itself. Each cell is two linear inequalities in the true l and L."""
