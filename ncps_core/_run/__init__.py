"""Paths through time: the grid, the stepper, and what is built on it."""
