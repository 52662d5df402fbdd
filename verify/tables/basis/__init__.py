"""A file as the mortality of a basis: `columns` finds the numbers, `laws` and `scales` read them."""
