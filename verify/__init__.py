"""Audit life tables, certify error bounds, and cross-check fast floats against mpmath."""
