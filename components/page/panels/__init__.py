"""The panels: one a file, each with its callbacks."""
