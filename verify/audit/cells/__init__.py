"""A table as immutable cells: each a printed number with its place, its precision and its coordinates."""
