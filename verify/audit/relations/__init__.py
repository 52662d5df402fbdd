"""Columns that the user defines by a formula over other columns and our quantities."""
