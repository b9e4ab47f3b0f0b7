"""Formulas in x, i, d and t: read by whitelist, never executed as Python."""
