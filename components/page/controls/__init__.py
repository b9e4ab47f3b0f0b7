"""The controls: one group a file."""
