"""Errata for a whole database of tables: suspects, impossible values and tables that repeat another."""

__all__: list[str] = []
