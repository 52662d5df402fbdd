"""Survival laws."""
