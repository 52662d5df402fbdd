"""The five papers, as thin indexes over the mathematics."""
