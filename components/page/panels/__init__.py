"""The panels: one a file, each with its callbacks. table.py puts them in tabs."""
